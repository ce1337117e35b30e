import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { planOptions } from "@/components/admin/accounts/account-dialogs";
import { type AccountParams, accountPage } from "@/components/admin/accounts/account-page";
import { SubscriptionInputs } from "@/components/admin/accounts/subscription-inputs";
import { FilterForm } from "@/components/admin/filter-form";
import { ReviewedForm } from "@/components/admin/reviewed-form";
import { negotiatedNames, TermInputs } from "@/components/admin/term-inputs";
import { UrlFilters } from "@/components/admin/url-filters";
import { ButtonLink, Card, Notice, Page, SelectField, SubmitButton, TextField } from "@/components/ui";
import { termFieldsOf } from "@/lib/admin/accounts/negotiate-terms";
import { isLiveIn } from "@/lib/admin/catalog/plan-counts";
import { requireStaff, type SearchParams } from "@/lib/auth";
import { readBilling } from "@/lib/billing";
import { endOf } from "@/lib/catalog/terms-end";
import { localDate } from "@/lib/usage/calendar";
import { setTermsAction } from "../../actions";

export const metadata = { title: "Plan and terms" };

export default async function TermsPage(props: AccountParams & { searchParams: SearchParams }): Promise<ReactNode> {
  const { runtime, account, path, user } = await accountPage(await requireStaff("manage_billing"), props);
  if (account.closedAt) redirect(path);
  const billing = await readBilling(runtime, account.id);
  const { catalog, standing } = billing.account;
  const { plan: kept, overrides } = standing.timeline.present;
  const isLive = await isLiveIn(runtime, kept.base.id, kept.version);
  const others = planOptions(catalog).filter(({ value }) => value !== kept.base.id || !isLive);
  const filters = new UrlFilters(`${path}/terms`, await props.searchParams);
  const plan = filters.choice("plan", catalog.plans.keys());
  const negotiated = filters.choice("negotiated", ["keep", "drop"]);
  const names = negotiatedNames(overrides);
  const newPlan = plan !== undefined && plan !== kept.base.id;
  const mustAsk = names !== "" && newPlan && negotiated === undefined;
  const fields = termFieldsOf(billing.account, { plan, dropNegotiated: negotiated === "drop" });
  const present = `${kept.base.name}, ${isLive ? "its present plan" : `on its present terms of version ${kept.version}`}`;
  const hidden = { accountId: account.id, seen: fields.seen, plan: plan ?? "", negotiated: negotiated ?? "" };
  return (
    <Page
      title="Plan and terms"
      description="Whatever you make different from the plan is negotiated, and applies to this account alone. You see the next bill before anything changes."
      back={{ href: path, label: account.name }}
    >
      {filters.notice()}
      <Card title="Plan" description="A choice here fills the fields below afresh.">
        <FilterForm key={`${plan} ${negotiated}`} path={`${path}/terms`}>
          <SelectField
            name="plan"
            label="Plan"
            className="w-full sm:w-80"
            options={[{ value: "", label: present }, ...others]}
            defaultValue={plan}
          />
          {names !== "" && (
            <SelectField
              name="negotiated"
              label="Negotiated terms"
              className="w-full sm:w-64"
              options={[
                ...(mustAsk ? [{ value: "", label: "Choose" }] : []),
                { value: newPlan ? "keep" : "", label: "Stay" },
                { value: "drop", label: "Are removed" },
              ]}
              defaultValue={negotiated}
            />
          )}
        </FilterForm>
      </Card>
      {mustAsk ? (
        <Notice tone="warn" title="Do the negotiated terms go?">
          This account has negotiated its {names}. Choose above whether they stay on {fields.plan.name}.
        </Notice>
      ) : (
        <ReviewedForm
          key={`${plan} ${negotiated}`}
          action={setTermsAction}
          hidden={hidden}
          title="Apply these terms?"
          description="They apply at once. Usage so far and grants stay."
          confirmLabel="Apply these terms"
        >
          <SubscriptionInputs billing={billing} timeZone={user.timeZone} />
          <TermInputs catalog={catalog} values={fields.own} plan={fields.plan} />
          <Card
            title="End of the negotiated terms"
            description="From then the plan's own terms apply, and its own price from the next renewal."
          >
            <TextField
              type="date"
              name="until"
              label="They end on"
              className="sm:w-64"
              hint={`As that day begins in ${user.timeZone}. Leave it empty for no end.`}
              defaultValue={
                "until" in overrides && negotiated !== "drop" ? localDate(endOf(overrides), user.timeZone) : undefined
              }
            />
          </Card>
          <div className="flex flex-wrap gap-2">
            <SubmitButton>Review</SubmitButton>
            <ButtonLink href={path}>Cancel</ButtonLink>
          </div>
        </ReviewedForm>
      )}
    </Page>
  );
}
