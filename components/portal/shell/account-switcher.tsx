"use client";

import { Check, ChevronsUpDown, Plus } from "lucide-react";
import { Popover } from "radix-ui";
import type { ReactNode } from "react";
import { Form } from "@/components/ui/form";
import { Link } from "@/components/ui/link";
import type { Membership } from "@/lib/access/types";
import { ACCOUNT_FIELD, type FormAction } from "@/lib/auth/form-state";

const ROW = "flex w-full items-center gap-2 rounded-md px-2 py-1.5 text-left -outline-offset-2 hover:bg-subtle";

interface AccountSwitcherProps {
  accountId: string;
  memberships: readonly Membership[];
  action: FormAction<undefined>;
}

export function AccountSwitcher({ accountId, memberships, action }: AccountSwitcherProps): ReactNode {
  const current = memberships.find((membership) => membership.accountId === accountId);
  if (!current) return null;
  return (
    <Popover.Root>
      <Popover.Trigger className="flex w-full items-center gap-2 rounded-lg border px-2.5 py-1.5 text-left shadow-card hover:bg-subtle">
        <span className="sr-only">Switch account:</span>
        <AccountLine membership={current} />
        <ChevronsUpDown aria-hidden className="size-4 shrink-0 text-muted" />
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label="Your accounts"
          align="start"
          sideOffset={4}
          className="z-30 max-h-80 min-w-52 w-(--radix-popover-trigger-width) overflow-y-auto rounded-lg border bg-surface p-1 shadow-pop"
        >
          <div className="space-y-0.5">
            {memberships.map((membership) =>
              membership === current ? (
                <Popover.Close key={membership.accountId} aria-current className={ROW}>
                  <AccountLine membership={membership} />
                  <Check aria-hidden className="size-4 shrink-0 text-accent" />
                </Popover.Close>
              ) : (
                <Form
                  key={membership.accountId}
                  action={action}
                  hidden={{ [ACCOUNT_FIELD]: membership.accountId }}
                  className="block"
                >
                  <button type="submit" className={ROW}>
                    <AccountLine membership={membership} />
                  </button>
                </Form>
              ),
            )}
          </div>
          {!memberships.some(({ role }) => role === "owner") && (
            <Link href="/welcome" className={`${ROW} mt-1 text-muted`}>
              <Plus aria-hidden className="size-4" /> Create your own account
            </Link>
          )}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

/** Takes the switcher's place in a portal session, which has one account. */
export function OnlyAccount({ membership }: { membership: Membership }): ReactNode {
  return (
    <div className="flex rounded-lg border px-2.5 py-1.5">
      <AccountLine membership={membership} />
    </div>
  );
}

function AccountLine({ membership }: { membership: Membership }): ReactNode {
  return (
    <span className="min-w-0 flex-1">
      <span className="block truncate font-medium text-[13px]">{membership.accountName}</span>
      <span className="block text-muted text-xs capitalize">{membership.role}</span>
    </span>
  );
}
