import type Stripe from "stripe";

type Field = Pick<Stripe.Invoice.CustomField, "name" | "value">;

const NAME = "Purchase order";
/** Stripe's limit on the value of a custom field. */
export const MAX_PURCHASE_ORDER_CHARACTERS = 140;

/** Stripe has no field for a purchase order, so it is printed as a custom field. */
export function purchaseOrderFields(purchaseOrder: string | null): Field[] {
  return purchaseOrder === null ? [] : [{ name: NAME, value: purchaseOrder }];
}

export function purchaseOrderIn(fields: readonly Field[] | null | undefined): string | null {
  return fields?.find(({ name }) => name === NAME)?.value ?? null;
}

/** The fields that the seller added at Stripe, which a change of purchase order must keep. */
export function otherFields(fields: readonly Field[] | null | undefined): Field[] {
  return (fields ?? []).filter(({ name }) => name !== NAME);
}
