import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { type AccountParams, accountPage } from "@/components/admin/accounts/account-page";
import { TermInputs } from "@/components/admin/term-inputs";
import { ButtonLink, ConfirmDialog, Form, Notice, Page, SubmitButton } from "@/components/ui";
import { termFieldsOf } from "@/lib/admin/accounts/negotiate-terms";
import { fingerprintOf } from "@/lib/admin/catalog/term-fields";
import { requireAdmin } from "@/lib/auth";
import { readBilling } from "@/lib/billing";
import { dropTermsAction, negotiateAction } from "../../actions";

export const metadata = { title: "Negotiated terms" };

export default async function TermsPage(props: AccountParams): Promise<ReactNode> {
  const { runtime, account, path } = await accountPage(await requireAdmin(), props);
  if (account.closedAt) redirect(path);
  const { account: view, subscription } = await readBilling(runtime, account.id);
  const { terms, timeline } = view.standing;
  const { overrides } = timeline.present;
  const { plan, own } = termFieldsOf(view);
  const drop = Object.keys(overrides).length > 0 && (
    <ConfirmDialog
      danger
      trigger="Remove negotiated terms"
      title="Remove the negotiated terms?"
      description={`The account goes back to the terms of ${terms.name} at once.`}
      confirmLabel="Remove them"
      action={dropTermsAction}
      hidden={{ accountId: account.id }}
    />
  );
  return (
    <Page
      title="Negotiated terms"
      description={`Whatever you make different from the ${terms.name} plan applies to this account alone, at once, and stays until you remove it or the customer changes plan.`}
      back={{ href: path, label: account.name }}
      actions={drop}
    >
      {subscription && (
        <Notice tone="warn">
          This account pays through Stripe. A new price is billed from its next renewal, and clearing the price ends the
          subscription.
        </Notice>
      )}
      <Form action={negotiateAction} hidden={{ accountId: account.id, seen: fingerprintOf(own) }} className="space-y-5">
        <TermInputs catalog={view.catalog} values={own} plan={plan} />
        <div className="flex flex-wrap gap-2">
          <SubmitButton>Apply these terms</SubmitButton>
          <ButtonLink href={path}>Cancel</ButtonLink>
        </div>
      </Form>
    </Page>
  );
}
