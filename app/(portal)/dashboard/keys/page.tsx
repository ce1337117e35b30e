import type { ReactNode } from "react";
import { describeKey } from "@/components/portal/keys/describe-key";
import { KeyActivity } from "@/components/portal/keys/key-activity";
import { operationChoices } from "@/components/portal/keys/key-operations";
import { KeysView } from "@/components/portal/keys/keys-view";
import { LimitsCard } from "@/components/portal/usage/limits-card";
import { ButtonLink, Card, Code, CodeBlock, Notice } from "@/components/ui";
import { requireMember, type SearchParams } from "@/lib/auth";
import { listKeys } from "@/lib/keys";
import { createKeyAction, revokeKeyAction, rollKeyAction, updateKeyAction } from "./actions";

export const metadata = { title: "API keys" };

/** Past keys are shown from among this many of the newest. */
const RECENT_KEYS = 120;

export default async function KeysPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, user, accountId, role } = await requireMember();
  const view = await runtime.ledger.read(accountId);
  const [active, recent] = await Promise.all([
    listKeys(runtime.prisma, accountId, view.now, { activeOnly: true }),
    listKeys(runtime.prisma, accountId, view.now, { limit: RECENT_KEYS }),
  ]);
  const keys = [...active, ...recent.filter(({ status }) => status !== "active")];
  const { terms } = view.standing;
  const { gateway, url } = runtime.settings;
  return (
    <KeysView
      rows={keys.map((key) => describeKey(key, view, user.timeZone))}
      period={terms.cycle === "monthly" ? "this cycle" : "in 30 days"}
      actions={{ create: createKeyAction, update: updateKeyAction, roll: rollKeyAction, revoke: revokeKeyAction }}
      operations={operationChoices(view.catalog)}
      activity={
        role === "owner" && (
          <KeyActivity
            {...{ runtime, accountId }}
            timeZone={user.timeZone}
            path="/dashboard/keys"
            cursor={(await searchParams).activity}
          />
        )
      }
      notice={
        !terms.apiAccess && (
          <Notice
            tone="warn"
            action={
              <ButtonLink size="sm" href={role === "owner" ? "/dashboard/billing#plans" : "/pricing"}>
                See the plans
              </ButtonLink>
            }
          >
            The {terms.name} plan has no API access, so calls with these keys are refused.
          </Notice>
        )
      }
    >
      <Card
        title="Using a key"
        description={
          <>
            Send it as <Code>X-API-Key</Code> or <Code>Authorization: Bearer</Code>. This call is free, and gives your
            balance.
          </>
        }
      >
        <CodeBlock
          code={`curl -H "X-API-Key: YOUR_KEY" ${gateway ? gateway.url + runtime.catalogs.current.usagePath : `${url}/v2/usage`}`}
          label="the command"
        />
      </Card>
      <LimitsCard all view={view} timeZone={user.timeZone} />
    </KeysView>
  );
}
