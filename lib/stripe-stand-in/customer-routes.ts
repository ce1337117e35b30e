import type Stripe from "stripe";
import { z } from "zod";
import { changeBalance } from "./balance";
import { setDefaultCard } from "./checkout";
import type { BalanceChangeRecord } from "./records";
import { renderCustomer, renderMethod, type Sparse } from "./render";
import { expanding, metadata, page, paging, passes, type Route, route, text } from "./route";
import { deleteCustomer } from "./subscriptions";
import { add, find, findCustomer, newId } from "./world";

/** Empty text removes the address. */
const address = z
  .strictObject({ line1: text, line2: text, city: text, state: text, postal_code: text, country: text.length(2) })
  .partial()
  .or(z.literal(""));

function renderBalanceChange(change: BalanceChangeRecord): Sparse<Stripe.CustomerBalanceTransaction> {
  const { id, customer, type, amount, currency, created, description = null, invoice = null, metadata = {} } = change;
  return {
    id,
    object: "customer_balance_transaction",
    customer,
    type,
    amount,
    currency,
    created,
    description,
    invoice,
    metadata,
    credit_note: change.creditNote ?? null,
    ending_balance: change.endingBalance,
  };
}

/** Customers, their balances and their cards. */
export const customerRoutes: Record<string, Route> = {
  "POST /v1/customers": route(
    { name: text.optional(), email: text.optional(), metadata, test_clock: text.optional() },
    (world, { name = null, email = null, metadata, test_clock }) => {
      const clock = test_clock && find(world.records.clocks, test_clock).id;
      const customer = { id: newId("cus"), name, email, metadata, clock, card: null, balance: 0 };
      return renderCustomer(world, add(world.records.customers, customer));
    },
  ),
  "DELETE /v1/customers/:id": route({}, (world, _, id) => {
    deleteCustomer(world, findCustomer(world, id));
    return { id, object: "customer", deleted: true };
  }),
  "GET /v1/customers": route({ email: text.optional(), ...paging }, (world, params) => {
    const customers = Object.values(world.records.customers).filter(
      ({ deleted, email }) => !deleted && passes(params.email, email),
    );
    return page(customers, params, (customer) => renderCustomer(world, customer));
  }),
  "GET /v1/customers/:id": route(
    { expand: expanding("invoice_settings.default_payment_method") },
    (world, { expand }, id) => {
      const customer = find(world.records.customers, id);
      return customer.deleted ? { id, object: "customer", deleted: true } : renderCustomer(world, customer, expand);
    },
  ),
  "POST /v1/customers/:id": route(
    {
      invoice_settings: z.strictObject({ default_payment_method: text }).optional(),
      name: text.max(256).optional(),
      email: text.optional(),
      address: address.optional(),
      metadata,
    },
    (world, params, id) => {
      const customer = findCustomer(world, id);
      customer.email = params.email ?? customer.email;
      customer.name = params.name ?? customer.name;
      if (params.address !== undefined) customer.address = params.address || undefined;
      customer.metadata = { ...customer.metadata, ...params.metadata };
      if (params.invoice_settings) setDefaultCard(world, customer, params.invoice_settings.default_payment_method);
      else world.emit("customer.updated", renderCustomer(world, customer));
      return renderCustomer(world, customer);
    },
  ),
  "POST /v1/customers/:id/balance_transactions": route(
    { amount: z.coerce.number().int(), currency: text, description: text.max(350).optional(), metadata },
    (world, params, id) =>
      renderBalanceChange(
        changeBalance(world, { customer: findCustomer(world, id).id, type: "adjustment", ...params }),
      ),
  ),
  "GET /v1/customers/:id/balance_transactions": route(paging, (world, params, id) => {
    findCustomer(world, id);
    const changes = Object.values(world.records.balanceChanges).filter(({ customer }) => customer === id);
    return page(changes, params, renderBalanceChange);
  }),
  "GET /v1/payment_methods/:id": route({}, (world, _, id) => renderMethod(find(world.records.cards, id))),
};
