import { expect, test } from "vitest";
import { estimateMix } from "@/lib/catalog/describing/estimate-mix";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { PRESET_NAMES } from "@/lib/catalog/presets";
import { catalogOf, preset, sourceWith } from "@/lib/catalog/testing/support";
import { linksOf } from "@/lib/kit/seller-links";
import { makeGuide } from "./make-guide";

const site = { name: "Acme", url: "https://billing.example.com", links: linksOf({}) };
const guideOf = async (catalog, links = site.links) => {
  const { markdown, json } = await makeGuide(catalog, { ...site, links });
  return { markdown, json, data: JSON.parse(json) };
};

test("property-data's guide has the published figures", async () => {
  const { markdown, data } = await guideOf(preset("property-data"));
  expect(data.scenarios.map(({ plan, credits, cost }) => `${plan} ${credits.api} ${cost}`)).toEqual([
    ...["standard 1175 120.00", "standard 1000 100.00", "standard 730 100.00"],
    ...["professional 5200 312.00", "professional 5250 318.00", "professional 5000 300.00"],
  ]);
  expect(data.plans[1]).toMatchObject({
    price: "100.00",
    allowance: { api: 1000 },
    top_up_rate: { api: "0.10" },
    input_caps: { num_comps: 10 },
  });
  expect(markdown).toContain("| Five comps | 5 comps | 45 | $4.50 | $2.70 |");
  expect(markdown).toContain("| Fifteen comps | 15 comps | 55 | Past its limit | $3.30 |");
  expect(markdown).toMatch(/within 5 minutes is free.*"charged": 90.*402 Payment Required.*"credits_remaining": 910/s);
});

test("each guide has only the rules of its own catalog", async () => {
  const companies = (await guideOf(preset("company-records"))).markdown;
  expect(companies).toContain("| With federal records | extra records: federal | 3 | $0.087 | $0.0297 | $0.01794 |");
  expect(companies).toMatch(
    /account was made.*There are no top-ups.*429 Too Many.*"error": "Monthly credit limit exceeded"/s,
  );
  expect(companies).not.toMatch(/metadata|insufficient_credits|30 days|Repeating/);
  expect(companies).toContain("resets each month at 00:00 UTC");
  const properties = (await guideOf(preset("property-data"))).markdown;
  expect(properties).toContain("resets each month on the day and at the time when you subscribed.");
  const permits = (await guideOf(preset("permit-search"))).markdown;
  expect(permits).toMatch(
    /needs 50 API credits to start.*comes back 30 days after.*never expire.*could cost up to 100/s,
  );
  expect(permits).not.toMatch(/resets each month|rate_limited/);
});

test.each(PRESET_NAMES)(
  "%s shows no formula, path or negotiated figure, and its scenarios open in the calculator",
  async (name) => {
    const catalog = preset(name);
    const { markdown, json, data } = await guideOf(catalog);
    expect(markdown + json).not.toMatch(
      /data\.incidents|ceilDiv| \? |>=|undefined|\[object|250,?000|"api":50000,"report"/,
    );
    expect(data.scenarios.length).toBeGreaterThan(1);
    for (const { calculator, summary } of data.scenarios) {
      const { month } = estimateMix(catalog, new URL(calculator, site.url).searchParams.get("mix"));
      expect(summary).toContain(`That is ${month.summary}.`);
    }
  },
);

test("the seller's words stay words in Markdown, and a refusal gives the support address", async () => {
  const catalog = catalogOf({ name: "<b>A | *b*</b>", description: "[x](y)\n# {z}", examples: [{ name: "a | b" }] });
  const { markdown } = await guideOf(catalog, linksOf({ FAREBOX_SUPPORT_URL: "https://example.com/help" }));
  expect(markdown).toContain("### \\<b\\>A | \\*b\\*\\</b\\>");
  expect(markdown).toContain("\\[x\\](y) # \\{z\\}");
  expect(markdown).toContain("| a \\| b |");
  expect(markdown).toMatch(/Contact support.*Support: https:\/\/example.com\/help/s);
});

test("a price that reads the plan is shown on each, and Stripe's prices are not", async () => {
  const plans = {
    free: { name: "Free", price: "0" },
    pro: { name: "Pro", price: "10", allowance: { api: 100 }, stripe_prices: ["price_1"] },
  };
  const { markdown, json } = await guideOf(
    parseCatalog(sourceWith({ plans, operations: { it: { price: 'plan == "pro" ? 1 : 5' } } })),
  );
  expect(markdown).toContain("1 credit with the Pro plan, otherwise 5");
  expect(markdown).toContain("5 credits on Free and 1 credit, $0.10 on Pro");
  expect(json).not.toContain("price_1");
});

test("other work gets its turns while a long guide is made", async () => {
  const operations = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`op${index}`, { price: 1 }]));
  const catalog = parseCatalog(sourceWith({ operations }));
  let turns = 0;
  let next = setImmediate(function count() {
    turns++;
    next = setImmediate(count);
  });
  const { data } = await guideOf(catalog);
  clearImmediate(next);
  expect(data.operations).toHaveLength(300);
  expect(turns).toBeGreaterThanOrEqual(30);
});

test("a rate card is a table, a price may have the seller's words, and a hidden operation is left out", async () => {
  const rates = { by: "model", per: 1000, values: { small: { tokens: "0.15" } }, default: { tokens: "2" } };
  const operations = {
    secret: { routes: ["GET /secret"], hidden: true, price: 1 },
    worded: { routes: ["GET /worded"], price_text: "A credit a go.", price: 1 },
    chat: {
      routes: ["POST /chat"],
      inputs: { model: { type: "string" } },
      outputs: { tokens: { value: "tokens", at_most: 9 } },
      price: { rates },
    },
  };
  const catalog = parseCatalog(sourceWith({ operations }));
  const { markdown, json, data } = await guideOf(catalog);
  expect(data.operations.map(({ price }) => price)).toEqual([
    "A credit a go",
    "A rate by model for tokens, in credits per 1,000",
  ]);
  expect(markdown).toMatch(/Model \| Tokens .*small \| 0.15.*Any other \| 2/s);
  expect(markdown + json + JSON.stringify(estimateMix(catalog, null))).not.toMatch(/["/]secret/);
});

test("the guide has a card's words and link, and nothing of a hidden plan or a negotiated plan's placeholders", async () => {
  const plans = {
    free: { price: "0", allowance: { api: 25 }, description: "For trying it", features: ["Email support"] },
    large: { name: "Large", allowance: { api: 98_765 }, contact: "mailto:sales@example.com" },
    legacy: { price: "29.00", allowance: { api: 100 }, hidden: true },
  };
  const operations = {
    it: {
      routes: ["GET /it"],
      price: { base: 1, multiplier: { by: "plan", values: { free: "1", large: "1", legacy: "2" } } },
    },
  };
  const { markdown, json, data } = await guideOf(
    parseCatalog(sourceWith({ plans, operations, cycle_anchor: "calendar" })),
  );
  expect(markdown).toMatch(/For trying it\. 25 .*\. Email support\..*\[Get in touch\]\(mailto:sales@example\.com\)/s);
  expect(markdown).toContain("resets each month at 00:00 UTC on the first.");
  expect(markdown + json).not.toMatch(/legacy|98,?765/);
  expect(data.plans).toMatchObject([{ features: ["Email support"] }, { contact: "mailto:sales@example.com" }]);
});
