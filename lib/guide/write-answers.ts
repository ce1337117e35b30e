// The parts of the guide for a developer: what an answer says of credits, the refusals, and the customer API.
import { STATUS_CODES } from "node:http";
import { parse, stringify } from "lossless-json";
import type { SampleRequest } from "@/lib/catalog/describing/sample-request";
import type { Catalog, PlanTerms } from "@/lib/catalog/types";
import { EXHAUSTED_ERROR, type Reply } from "@/lib/http";
import { ERROR_STATUS, type ErrorCode } from "@/lib/kit/errors";
import { type Block, paragraph, type Section, type Text } from "./blocks";
import type { SampleAnswers } from "./sample-answers";

const HEADERS: readonly [name: string, meaning: string][] = [
  ["X-Credits-Request", "What this call cost."],
  ["X-Credits-Limit", "Your allowance, with any credits that you bought or were given. Left out on an unlimited plan."],
  ["X-Credits-Remaining", "What is left after this call. Left out on an unlimited plan."],
  ["X-Farebox-Request-Id", "Finds the call's receipt on the dashboard."],
  ["RateLimit-Policy", "Each rate limit that applies to the call: q in every w seconds. Left out if there is none."],
  ["RateLimit", "For each of those limits, r is what is left, and t the seconds until it starts afresh."],
];

export function answerSections(catalog: Catalog, samples: SampleAnswers | null): Section[] {
  return [receiptSection(samples), refusalSection(catalog, samples), usageSection(catalog, samples)];
}

function receiptSection(samples: SampleAnswers | null): Section {
  const rows = HEADERS.map(([code, meaning]) => [[{ code }], meaning]);
  const blocks: Block[] = [
    paragraph("Every answer says in its headers what the call cost and what is left."),
    { kind: "table", label: "Headers", header: ["Header", "Meaning"], rows },
  ];
  if (samples) {
    const { plan, request, headers, receipt } = samples;
    const body = receipt ? [" A JSON answer also carries the arithmetic, in ", { code: "metadata.credits" }, "."] : [];
    blocks.push(
      paragraph(`Here is a first call on ${plan.name}, and its answer without the data.`, ...body),
      requestBlock("the sample request", request),
      replyBlock("the sample answer", { status: 200, headers, body: receipt ?? "" }),
    );
  }
  return { id: "headers", title: "What each answer tells you", blocks };
}

function refusalSection(catalog: Catalog, samples: SampleAnswers | null): Section {
  const some = (has: (plan: PlanTerms) => unknown): boolean => [...catalog.plans.values()].some(has);
  const operations = [...catalog.operations.values()];
  const hasRates =
    some((plan) => Object.keys(plan.rateLimits).length + plan.creditRateLimits.size) ||
    operations.some(({ rateLimits }) => Object.keys(rateLimits).length > 0);
  const { enforce } = catalog;
  const shape = catalog.responses.errors;
  const codeAt = shape === null ? "error" : shape === "json-rpc" ? "error.data.error" : "error.code";
  const refusals: [ErrorCode, applies: boolean, cause: string][] = [
    ["insufficient_credits", enforce, "You have fewer credits than the call can cost."],
    ["over_max_credits", true, "The call can cost more than your X-Credits-Max header allows."],
    ["key_budget_exceeded", enforce, "The key has spent the budget that you gave it."],
    ["rate_limited", enforce && hasRates, "You are calling too fast. Retry-After says how many seconds to wait."],
    ["too_many_in_flight", enforce && some((plan) => plan.concurrency), "Too many of your calls are running at once."],
    ["input_cap_exceeded", enforce && some((plan) => plan.inputCaps.size), "A parameter is above your plan's limit."],
    ["operation_not_in_plan", operations.some(({ plans }) => plans), "Your plan does not include this operation."],
    ["key_not_allowed", true, "The key is limited to other operations."],
    ["plan_has_no_api_access", some((plan) => !plan.apiAccess), "Your plan does not include the API."],
    ["invalid_request", true, "A parameter is missing or wrong. The answer names it."],
    ["invalid_api_key", true, "The key is missing, unknown, revoked or expired."],
  ];
  const rows = refusals.flatMap(([code, applies, cause]): Text[][] => {
    const isExhausted = code === "insufficient_credits" && catalog.responses.exhausted === 429;
    const [status, error] = isExhausted ? [429, shape ? code : EXHAUSTED_ERROR] : [ERROR_STATUS[code], code];
    return applies ? [[[{ code: error }], String(status), cause]] : [];
  });
  const shown = (lead: string, label: string, reply: Reply | null | undefined): Block[] =>
    reply ? [paragraph(lead), replyBlock(label, reply)] : [];
  return {
    id: "refusals",
    title: "When a call is refused",
    blocks: [
      ...shown(
        "With no credits left, that same call gets this answer.",
        "the answer with no credits",
        samples?.outOfCredits,
      ),
      ...shown("Past a rate limit, it gets this one.", "the answer past a rate limit", samples?.rateLimited),
      paragraph("A refused call costs nothing. Its ", { code: codeAt }, " says why."),
      { kind: "table", label: "Refusals", header: ["Error", "Status", "Cause"], rows },
    ],
  };
}

function usageSection({ pools, usagePath }: Catalog, samples: SampleAnswers | null): Section {
  const [, second] = pools.values();
  const items: Text[] = [
    ...(second ? [[{ code: `GET ${usagePath}?pool=${second.id}` }, ` gives the same for ${second.name}.`]] : []),
    [{ code: `GET ${usagePath}/daily` }, " gives your credits and calls for each day."],
    [{ code: `GET ${usagePath}/requests` }, " lists your calls with their receipts."],
    [{ code: `GET ${usagePath}/refusals` }, " lists your recent refused calls, and why each was refused."],
    [
      { code: `POST ${usagePath}/estimate` },
      " takes a call's ",
      { code: "method" },
      ", ",
      { code: "path" },
      " and ",
      { code: "body" },
      ", and says the least and the most that it can cost, without making it.",
    ],
  ];
  const isDefault = samples?.usage.includes(`"pool":${JSON.stringify([...pools.keys()][0])}`);
  return {
    id: "usage",
    title: "Checking your balance",
    blocks: [
      paragraph("The dashboard shows your balance and every call. A program can read them too, at no charge."),
      requestBlock("the request for the balance", { method: "GET", path: usagePath }),
      ...(samples && isDefault
        ? [{ kind: "code", label: "the balance", language: "json", code: indented(samples.usage) } as const]
        : []),
      { kind: "list", items },
    ],
  };
}

function requestBlock(label: string, { method, path, body }: SampleRequest): Block {
  const content = body === undefined ? [] : ["Content-Type: application/json", "", JSON.stringify(body)];
  return {
    kind: "code",
    label,
    language: "http",
    code: [`${method} ${path}`, "X-API-Key: YOUR_KEY", ...content].join("\n"),
  };
}

function replyBlock(label: string, { status, headers, body }: Reply): Block {
  const names = [...HEADERS.map(([name]) => name), "Retry-After"];
  const lines = names.flatMap((name) =>
    name.toLowerCase() in headers ? `${name}: ${headers[name.toLowerCase()]}` : [],
  );
  const code = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...lines, ...(body ? ["", indented(body)] : [])].join(
    "\n",
  );
  return { kind: "code", label, language: "http", code };
}

function indented(json: string): string {
  return stringify(parse(json), null, 2) ?? "";
}
