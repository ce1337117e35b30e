import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import {
  Badge,
  Card,
  CheckField,
  ConfirmDialog,
  formatMoney,
  optionsOf,
  SelectField,
  Table,
  TextField,
} from "@/components/ui";
import { packFields, signupCreditsFields } from "@/lib/admin/catalog/save-packs";
import type { Actions } from "@/lib/auth/form-state";
import { describePackTerms, describeSignupCredits } from "@/lib/catalog/describing/describe-packs";
import { describeAmount } from "@/lib/catalog/terms/per-pool";
import { fingerprintOf, type TermFields } from "@/lib/catalog/terms/term-fields";
import type { Catalog, Pack } from "@/lib/catalog/types";
import { AllClear, Note } from "../cells";

const UNTIL_PUBLISHED = "Nothing changes for customers until you publish.";
const PAIR = "grid gap-3 sm:grid-cols-2";
const EXPIRIES = [
  { value: "never", label: "Never" },
  { value: "months", label: "After some months" },
  { value: "days", label: "After some days" },
  { value: "cycle-end", label: "At the cycle's end" },
];

export function PacksCard({
  draft,
  live,
  savePack,
  removePack,
}: { draft: Catalog; live: Catalog } & Actions<"savePack" | "removePack">): ReactNode {
  const printOf = (catalog: Catalog, pack: Pack): string => fingerprintOf(packFields(catalog, pack));
  return (
    <Card
      flush
      title="Credit packs"
      description="Credits at a fixed price, with or without a subscription. A change applies to every account as soon as it is published."
      actions={<PackDialog {...{ draft, savePack }} />}
    >
      <Table
        label="All packs"
        rows={[...draft.packs.values()]}
        rowKey={({ id }) => id}
        empty={<AllClear>No packs are sold.</AllClear>}
        columns={[
          {
            header: "Pack",
            cell(pack) {
              const was = live.packs.get(pack.id);
              return (
                <>
                  <span className="font-medium">{pack.name}</span> {!was && <Badge tone="warn">New</Badge>}
                  {was && printOf(live, was) !== printOf(draft, pack) && <Badge tone="warn">Changed</Badge>}
                  <Note>{pack.id}</Note>
                </>
              );
            },
          },
          { header: "Price", cell: ({ cents }) => formatMoney(cents, draft.currency, { trim: true }) },
          {
            header: "Credits",
            cell: (pack) => (
              <>
                {describeAmount(pack.units, pack.pool)}
                <Note>{describePackTerms(draft, pack).join(". ")}</Note>
              </>
            ),
          },
          {
            header: "Actions",
            hideHeader: true,
            align: "right",
            cell: (pack) => (
              <div className="flex justify-end gap-2">
                <ConfirmDialog
                  danger
                  trigger="Remove"
                  triggerProps={{ size: "sm", "aria-label": `Remove ${pack.name}` }}
                  title={`Remove ${pack.name}?`}
                  description={`Credits that were bought stay. Auto top-up stops for every account that uses this pack. ${UNTIL_PUBLISHED}`}
                  confirmLabel="Remove from the draft"
                  action={removePack}
                  hidden={{ id: pack.id, seen: printOf(draft, pack) }}
                />
                <PackDialog {...{ draft, pack, savePack }} />
              </div>
            ),
          },
        ]}
      />
    </Card>
  );
}

/** Edits `pack`, or adds a pack where none is given. */
function PackDialog({ draft, pack, savePack }: { draft: Catalog; pack?: Pack } & Actions<"savePack">): ReactNode {
  const values = pack ? packFields(draft, pack) : {};
  const pools = optionsOf(draft.pools.values());
  return (
    <ConfirmDialog
      trigger={
        pack ? (
          "Edit"
        ) : (
          <>
            <Plus aria-hidden /> New pack
          </>
        )
      }
      triggerProps={{ size: "sm", "aria-label": pack && `Edit ${pack.name}` }}
      title={pack ? `Edit ${pack.name}` : "New pack"}
      description={
        pack ? `A higher price pauses auto top-up until each owner agrees to it. ${UNTIL_PUBLISHED}` : UNTIL_PUBLISHED
      }
      confirmLabel="Save to the draft"
      action={savePack}
      hidden={pack && { id: pack.id, seen: fingerprintOf(values) }}
    >
      <div className={PAIR}>
        <TextField required name="name" label="Name" autoComplete="off" defaultValue={values.name} />
        {!pack && <TextField required name="id" label="Id" autoComplete="off" hint="For the API." />}
        <TextField
          required
          name="price"
          label={`Price (${draft.currency.toUpperCase()})`}
          inputMode="decimal"
          autoComplete="off"
          defaultValue={values.price}
        />
      </div>
      <div className={PAIR}>
        <TextField
          required
          name="credits"
          label="Credits"
          inputMode="decimal"
          autoComplete="off"
          defaultValue={values.credits}
        />
        <SelectField name="pool" label="Pool" options={pools} defaultValue={values.pool} />
      </div>
      <ExpiryFields values={values} />
      <fieldset className="space-y-2">
        <legend className="font-medium text-[13px]">Only for these plans</legend>
        <p className="text-muted text-xs">With none ticked, any plan may buy it.</p>
        {[...draft.plans.values()].map(({ id, name }) => (
          <CheckField key={id} name={`plans.${id}`} label={name} defaultChecked={`plans.${id}` in values} />
        ))}
      </fieldset>
    </ConfirmDialog>
  );
}

export function SignupCreditsCard({
  draft,
  saveSignupCredits,
}: { draft: Catalog } & Actions<"saveSignupCredits">): ReactNode {
  const values = signupCreditsFields(draft);
  const edit = (
    <ConfirmDialog
      trigger="Edit"
      triggerProps={{ size: "sm", "aria-label": "Edit the sign-up credits" }}
      title="Sign-up credits"
      description={`Each email address gets them once, with a new account on the sign-up plan. ${UNTIL_PUBLISHED}`}
      confirmLabel="Save to the draft"
      action={saveSignupCredits}
      hidden={{ seen: fingerprintOf(values) }}
    >
      {[...draft.pools.values()].map(({ id, name }) => (
        <TextField
          key={id}
          name={`credits.${id}`}
          label={name}
          placeholder="None"
          inputMode="decimal"
          autoComplete="off"
          defaultValue={values[`credits.${id}`]}
        />
      ))}
      <ExpiryFields values={values} />
    </ConfirmDialog>
  );
  return (
    <Card title="Sign-up credits" actions={edit}>
      <p className="text-muted">{describeSignupCredits(draft) ?? "A new account gets none."}</p>
    </Card>
  );
}

function ExpiryFields({ values }: { values: TermFields }): ReactNode {
  return (
    <div className={PAIR}>
      <SelectField name="expire" label="They expire" options={EXPIRIES} defaultValue={values.expire} />
      <TextField
        name="lasts"
        label="Months or days"
        inputMode="numeric"
        autoComplete="off"
        defaultValue={values.lasts}
      />
    </div>
  );
}
