import { accountRoutes } from "./account-routes";
import { customerRoutes } from "./customer-routes";
import { invoiceRoutes } from "./invoice-routes";
import { refundRoutes } from "./refunds";
import { salesRoutes } from "./sales-routes";
import { subscriptionRoutes } from "./subscription-routes";
import { taxIdRoutes } from "./tax-id-routes";
import { testRoutes } from "./test-routes";
import { DAY, EarlyRefusal, onClockOf, Refusal, type World } from "./world";

export interface ApiCall {
  method: string;
  path: string;
  form: URLSearchParams;
  idempotencyKey?: string;
}

export interface ApiAnswer {
  status: number;
  body: unknown;
}

const routes = new Map(
  [
    accountRoutes,
    customerRoutes,
    invoiceRoutes,
    refundRoutes,
    salesRoutes,
    subscriptionRoutes,
    taxIdRoutes,
    testRoutes,
  ].flatMap((group) => Object.entries(group)),
);

/** The route's name, such as `POST /v1/invoices/:id/pay`, and the id in the path. */
export function nameCall(method: string, path: string): { name: string; id: string } {
  const parts = path.split("/");
  const place = ["checkout", "billing_portal", "test_helpers"].includes(parts[2] ?? "") ? 4 : 3;
  const id = parts[place];
  return id ? { name: `${method} ${parts.with(place, ":id").join("/")}`, id } : { name: `${method} ${path}`, id: "" };
}

/**
 * As at Stripe, a key replays its first result for a day, and that includes any refusal after work began.
 * `failure` takes the place of the work.
 */
export function answerApi(world: World, call: ApiCall, failure?: Refusal): ApiAnswer {
  const { replays } = world.records;
  const key = call.method === "POST" && call.idempotencyKey ? `key:${call.idempotencyKey}` : null;
  const request = `${call.path}?${call.form}`;
  const earlier = key ? replays[key] : undefined;
  if (earlier && world.now() - earlier.created < DAY) {
    if (earlier.request === request) return earlier;
    return new Refusal(400, "This key was used with other parameters.", { type: "idempotency_error" });
  }
  const answer = failure ?? execute(world, call);
  if (key && !(answer instanceof EarlyRefusal)) {
    replays[key] = { request, created: world.now(), status: answer.status, body: structuredClone(answer.body) };
  }
  return answer;
}

function execute(world: World, { method, path, form }: ApiCall): ApiAnswer {
  const { name, id } = nameCall(method, path);
  const { invoices, subscriptions } = world.records;
  const customer = form.get("customer") ?? (invoices[id] ?? subscriptions[id])?.customer ?? id;
  try {
    const route = routes.get(name);
    if (!route) throw new EarlyRefusal(404, `The stand-in does not simulate ${name}.`);
    if (world.settings.live && name in testRoutes) {
      throw new Refusal(400, "Test clocks and test cards do not work in live mode.");
    }
    // A checkout expires by the real time, whatever its customer's test clock shows.
    return { status: 200, body: route(path.includes("/checkout/") ? world : onClockOf(world, customer), form, id) };
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
