import { describe, expect, it, onTestFinished } from "vitest";
import { sampleRequest } from "@/lib/catalog/describing/sample-request";
import { parseCatalog } from "@/lib/catalog/format/parse-catalog";
import { PRESET_NAMES, readCatalogSource } from "@/lib/catalog/presets";
import { readOutputs } from "@/lib/catalog/pricing/read-outputs";
import { SampleApi } from "./sample-api";
import { SAMPLES } from "./samples";

async function start(preset) {
  const api = new SampleApi(SAMPLES[preset], parseCatalog(readCatalogSource(preset, process.cwd())));
  const url = await api.listen();
  onTestFinished(() => api.close());
  const ask = async ({ method = "GET", path, body }, secret = api.secret) => {
    const headers = { "x-farebox-secret": secret, "content-type": "application/json" };
    const answer = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    return { status: answer.status, json: await answer.json() };
  };
  return { api, ask };
}

describe.each(PRESET_NAMES)("the sample API of %s", (preset) => {
  it("answers every route, with the outputs that its price needs, and the same way twice", async () => {
    const { api, ask } = await start(preset);
    for (const operation of api.preset.operations.values()) {
      for (const route of operation.routes) {
        const request = sampleRequest({ ...operation, routes: [route] });
        const { status, json } = await ask(request);
        expect([route.path, status]).toEqual([route.path, 200]);
        expect(readOutputs(operation, { json, header: () => undefined }).gaps).toEqual([]);
        expect((await ask(request)).json).toEqual(json);
      }
    }
  });
});

it("answers what was asked", async () => {
  const property = await start("property-data");
  const valuation = await property.ask({ path: "/v1/avm/property?address=1+Main+St&num_comps=7" });
  expect(valuation.json.data).toMatchObject({ address: "1 Main St", comps: { length: 7 } });
  const crime = await property.ask({ path: "/v1/crime-data?include_crime_details=true&limit=11" });
  expect(crime.json.data.incidents).toHaveLength(11);
  const permits = await (await start("permit-search")).ask({ path: "/v2/permits?id=P-1,unknown&id=P-2" });
  expect(permits.json.items.map(({ id }) => id)).toEqual(["P-1", "P-2"]);
});

it("refuses a call that did not come through the gateway", async () => {
  const { ask } = await start("company-records");
  expect((await ask({ path: "/v1/search" }, "a guess")).status).toBe(403);
});
