import type Stripe from "stripe";
import type { TaxIdRecord } from "./records";
import type { Sparse } from "./render";
import { page, paging, type Route, route, text } from "./route";
import { findCustomer, newId, Refusal } from "./world";

/** Stripe checks the form of every kind. These are the kinds that the stand-in checks. */
const FORMS: Record<string, RegExp> = {
  eu_vat: /^[A-Z]{2}[0-9A-Z]{2,12}$/,
  gb_vat: /^GB\d{9}(\d{3})?$/,
  us_ein: /^\d{2}-?\d{7}$/,
};

function renderTaxId({ id, type, value }: TaxIdRecord, customer: string): Sparse<Stripe.TaxId> {
  return { id, object: "tax_id", customer, type, value };
}

export const taxIdRoutes: Record<string, Route> = {
  "POST /v1/customers/:id/tax_ids": route(
    { type: text.regex(/^[a-z]{2}_[a-z_]+$/), value: text },
    (world, params, id) => {
      const customer = findCustomer(world, id);
      const value = params.value.replaceAll(" ", "").toUpperCase();
      if (FORMS[params.type]?.test(value) === false) {
        throw new Refusal(400, `Invalid value for ${params.type}.`, { code: "tax_id_invalid" });
      }
      const taxId = { id: newId("txi"), type: params.type as TaxIdRecord["type"], value };
      customer.taxIds = [...(customer.taxIds ?? []), taxId];
      return renderTaxId(taxId, id);
    },
  ),
  "GET /v1/customers/:id/tax_ids": route(paging, (world, params, id) =>
    page(findCustomer(world, id).taxIds ?? [], params, (taxId) => renderTaxId(taxId, id)),
  ),
  "DELETE /v1/tax_ids/:id": route({}, (world, _, id) => {
    const owner = Object.values(world.records.customers).find(({ taxIds }) => taxIds?.some((each) => each.id === id));
    if (!owner) throw new Refusal(404, `No such tax id: '${id}'`, { code: "resource_missing" });
    owner.taxIds = owner.taxIds?.filter((each) => each.id !== id);
    return { id, object: "tax_id", deleted: true };
  }),
};
