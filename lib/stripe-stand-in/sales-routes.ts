import { z } from "zod";
import { expireSession } from "./checkout";
import { MINIMUM_CHARGE } from "./invoices";
import { renderList, renderPrice, renderProduct, renderSession } from "./render";
import {
  billingMode,
  enabled,
  exclusive,
  expanding,
  flag,
  metadata,
  page,
  paging,
  passes,
  type Route,
  route,
  text,
  whole,
} from "./route";
import { add, DAY, find, findCustomer, newId, Refusal } from "./world";

const disabled = z.strictObject({ enabled: z.literal("false") });
const withMetadata = z.strictObject({ metadata });

const sessionParams = {
  mode: z.enum(["payment", "subscription", "setup"]),
  customer: text,
  currency: text.optional(),
  success_url: z.url(),
  cancel_url: z.url(),
  metadata,
  allowed_payment_method_types: z.array(z.literal("card")).optional(),
  line_items: z
    .tuple([
      z.strictObject({
        quantity: whole.min(1),
        price: text.optional(),
        price_data: z
          .strictObject({
            currency: text,
            unit_amount: whole,
            tax_behavior: exclusive,
            product_data: z.strictObject({ name: text }),
          })
          .optional(),
      }),
    ])
    .optional(),
  subscription_data: withMetadata.extend({ billing_mode: billingMode }).optional(),
  payment_intent_data: withMetadata.optional(),
  payment_method_options: z
    .strictObject({ card: z.strictObject({ setup_future_usage: z.literal("off_session") }) })
    .optional(),
  invoice_creation: z.strictObject({ enabled: flag, invoice_data: withMetadata }).optional(),
  allow_promotion_codes: flag.optional(),
  adaptive_pricing: disabled.optional(),
  managed_payments: disabled.optional(),
  automatic_tax: enabled.optional(),
  tax_id_collection: enabled.optional(),
  billing_address_collection: z.enum(["auto", "required"]).optional(),
  customer_update: z.strictObject({ address: z.literal("auto"), name: z.literal("auto") }).optional(),
};

const createSession = route(sessionParams, (world, params) => {
  const [item] = params.line_items ?? [];
  const price = item?.price ? find(world.records.prices, item.price) : null;
  const amount = (price?.amount ?? item?.price_data?.unit_amount ?? 0) * (item?.quantity ?? 1);
  const currency = price?.currency ?? item?.price_data?.currency ?? params.currency;
  if (!currency) throw new Refusal(400, "A session needs line_items, or in setup mode a currency.");
  if ((params.mode === "subscription") !== (price !== null)) {
    throw new Refusal(400, "A recurring price is for subscription mode, which needs one.");
  }
  if (params.mode === "payment" && amount < MINIMUM_CHARGE) {
    throw new Refusal(400, "The total is below the minimum charge.", { code: "amount_too_small" });
  }
  if ((params.automatic_tax?.enabled || params.tax_id_collection?.enabled) && !params.customer_update) {
    throw new Refusal(400, "Collecting tax details for an existing customer needs customer_update.");
  }
  const product = price ? find(world.records.products, price.product) : item?.price_data?.product_data;
  const session = add(world.records.sessions, {
    id: newId("cs_test"),
    mode: params.mode,
    status: "open",
    currency,
    amount,
    price: price?.id ?? null,
    successUrl: params.success_url,
    cancelUrl: params.cancel_url,
    expiresAt: world.now() + DAY,
    card: null,
    invoice: null,
    subscription: null,
    metadata: params.metadata,
    customer: findCustomer(world, params.customer).id,
    anyMethod: params.mode === "payment" && !params.allowed_payment_method_types,
    intentMetadata: params.payment_intent_data?.metadata,
    billingMode: params.subscription_data?.billing_mode?.type,
    description: product?.name ?? "Save a card",
    taxed: params.automatic_tax?.enabled ?? false,
    passedMetadata: (params.subscription_data ?? params.invoice_creation?.invoice_data)?.metadata ?? {},
  });
  return renderSession(world, session);
});

/** Products, prices, Checkout and the billing portal. */
export const salesRoutes: Record<string, Route> = {
  "POST /v1/products": route({ id: text.regex(/^[\w-]+$/), name: text, metadata }, (world, product) => {
    if (Object.hasOwn(world.records.products, product.id)) {
      throw new Refusal(400, "Product already exists.", { code: "resource_already_exists" });
    }
    return renderProduct(add(world.records.products, product));
  }),
  "GET /v1/products": route({ active: flag.optional(), ...paging }, (world, params) => {
    const products = Object.values(world.records.products).filter(({ archived }) => passes(params.active, !archived));
    return page(products, params, renderProduct);
  }),
  "GET /v1/products/:id": route({}, (world, _, id) => renderProduct(find(world.records.products, id))),
  "POST /v1/products/:id": route({ name: text.optional(), active: flag.optional(), metadata }, (world, params, id) => {
    const product = find(world.records.products, id);
    product.name = params.name ?? product.name;
    product.metadata = { ...product.metadata, ...params.metadata };
    if (params.active !== undefined) product.archived = !params.active;
    return renderProduct(product);
  }),
  "GET /v1/prices": route(
    { lookup_keys: z.array(text).max(10).optional(), product: text.optional(), active: flag.optional(), ...paging },
    (world, params) => {
      const prices = Object.values(world.records.prices).filter(
        (price) =>
          (params.lookup_keys?.includes(price.lookupKey ?? "") ?? true) &&
          passes(params.product, price.product) &&
          passes(params.active, !price.archived),
      );
      return page(prices, params, renderPrice);
    },
  ),
  "POST /v1/prices/:id": route({ active: flag }, (world, { active }, id) =>
    renderPrice(Object.assign(find(world.records.prices, id), { archived: !active })),
  ),
  "GET /v1/prices/:id": route({}, (world, _, id) => renderPrice(find(world.records.prices, id))),
  "POST /v1/prices": route(
    {
      product: text,
      currency: text,
      unit_amount: whole,
      tax_behavior: exclusive,
      metadata,
      recurring: z.strictObject({ interval: z.enum(["month", "year"]) }),
      lookup_key: text.max(200).optional(),
      transfer_lookup_key: flag.optional(),
    },
    (world, params) => {
      const holder = Object.values(world.records.prices).find((price) => price.lookupKey === params.lookup_key);
      if (holder && !params.transfer_lookup_key) throw new Refusal(400, "A price has that lookup key already.");
      if (holder) holder.lookupKey = null;
      const price = add(world.records.prices, {
        id: newId("price"),
        currency: params.currency,
        amount: params.unit_amount,
        metadata: params.metadata,
        interval: params.recurring.interval,
        lookupKey: params.lookup_key ?? null,
        product: find(world.records.products, params.product).id,
      });
      return renderPrice(price);
    },
  ),

  "POST /v1/checkout/sessions": createSession,
  "GET /v1/checkout/sessions": route(
    { customer: text.optional(), status: z.enum(["open", "complete", "expired"]).optional(), ...paging },
    (world, params) => {
      const sessions = Object.values(world.records.sessions).filter(
        ({ customer, status }) => passes(params.customer, customer) && passes(params.status, status),
      );
      return page(sessions, params, (session) => renderSession(world, session));
    },
  ),
  "GET /v1/checkout/sessions/:id": route(
    { expand: expanding("payment_intent", "payment_intent.payment_method", "setup_intent") },
    (world, params, id) => renderSession(world, find(world.records.sessions, id), params.expand),
  ),
  "GET /v1/checkout/sessions/:id/line_items": route({}, (world, _, id) => {
    const { mode, price, amount, description } = find(world.records.sessions, id);
    const priced = price ? renderPrice(find(world.records.prices, price)) : null;
    return renderList(
      mode === "setup" ? [] : [{ object: "item", description, amount_subtotal: amount, price: priced }],
    );
  }),
  "POST /v1/checkout/sessions/:id/expire": route({}, (world, _, id) => {
    const session = find(world.records.sessions, id);
    expireSession(world, session);
    return renderSession(world, session);
  }),

  "POST /v1/billing_portal/configurations": route(
    {
      features: z.strictObject({
        customer_update: enabled.extend({ allowed_updates: z.array(z.enum(["name", "email", "address", "tax_id"])) }),
        invoice_history: enabled,
        payment_method_update: enabled,
      }),
    },
    () => ({ id: newId("bpc"), object: "billing_portal.configuration" }),
  ),
  "POST /v1/billing_portal/sessions": route(
    { customer: text, configuration: text, return_url: z.url() },
    (world, params) => {
      const customer = findCustomer(world, params.customer).id;
      const { id } = add(world.records.portals, { id: newId("bps"), customer, returnUrl: params.return_url });
      return { id, object: "billing_portal.session", url: `${world.url}/portal/${id}` };
    },
  ),
};
