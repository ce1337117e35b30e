// The preset language-model, called by the makers' own clients through the gateway. The demo's sample API is behind it.
import Anthropic from "@anthropic-ai/sdk";
import OpenAI from "openai";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { preset } from "@/lib/catalog/testing/support";
import { SampleApi } from "@/lib/demo/sample-api";
import { SAMPLES } from "@/lib/demo/samples";
import { startFarebox, type TestFarebox } from "../support/start-farebox";

const api = new SampleApi(SAMPLES["language-model"], preset("language-model"));
let farebox: TestFarebox;

beforeAll(async () => {
  const env = { FAREBOX_UPSTREAM_URL: await api.listen(), FAREBOX_UPSTREAM_SECRET: api.secret };
  farebox = await startFarebox({ catalog: "language-model", env });
  await farebox.setClock("2027-03-10T12:00:00Z");
});
afterAll(() =>
  farebox
    .verify()
    .finally(farebox.stop)
    .finally(() => api.close()),
);

async function caller(plan = "scale", overrides = {}) {
  const customer = await farebox.customer(plan, { overrides });
  const sent = [];
  const options = {
    apiKey: customer.key,
    fetch: (url, init) => {
      sent.push(init.body);
      return fetch(url, init);
    },
  };
  return {
    ...{ ...customer, sent },
    openai: new OpenAI({ ...options, baseURL: `${farebox.gatewayUrl}/v1` }),
    anthropic: new Anthropic({ ...options, authToken: null, baseURL: farebox.gatewayUrl }),
    millionths: async () => Math.round((await customer.usage()).credits_used * 1e6),
  };
}

const model = "large";
// The sample's tokens follow from the request, so these prompts give it several mixes of cached and fresh ones.
const PROMPTS = [1, 2, 3, 4, 5].map((n) => "Say something. ".repeat(100 * n));
const chatOf = (content) => ({ model, max_tokens: 500, messages: [{ role: "user", content }] });
const ofOpenAi = (read, cached, output) => (read - cached) * 500 + cached * 50 + output * 2500;

describe.each([false, true])("with stream: %s, a call costs what its usage says", (stream) => {
  async function check(ask) {
    const customer = await caller();
    let [total, anyCached] = [0, false];
    for (const prompt of PROMPTS) {
      const { text, cached, millionths } = await ask(customer, prompt);
      expect(text).toMatch(/^This answer comes from/);
      total += millionths;
      anyCached ||= cached > 0;
    }
    expect([await customer.millionths(), anyCached]).toEqual([total, true]);
  }

  test("OpenAI's chat", () =>
    check(async ({ openai: { chat } }, prompt) => {
      const { choices, usage } = stream
        ? await chat.completions
            .stream({ ...chatOf(prompt), stream_options: { include_usage: true } })
            .finalChatCompletion()
        : await chat.completions.create(chatOf(prompt));
      const cached = usage.prompt_tokens_details.cached_tokens;
      const millionths = ofOpenAi(usage.prompt_tokens, cached, usage.completion_tokens);
      return { text: choices[0].message.content, cached, millionths };
    }));

  test("OpenAI's Responses", () =>
    check(async ({ openai: { responses } }, input) => {
      const request = { model, input, previous_response_id: "resp_1" };
      const { output, usage } = await (stream ? responses.stream(request).finalResponse() : responses.create(request));
      const cached = usage.input_tokens_details.cached_tokens;
      const millionths = ofOpenAi(usage.input_tokens, cached, usage.output_tokens);
      return { text: output[0].content[0].text, cached, millionths };
    }));

  test("Anthropic's messages", () =>
    check(async ({ anthropic: { messages } }, prompt) => {
      const { content, usage } = await (stream
        ? messages.stream(chatOf(prompt)).finalMessage()
        : messages.create(chatOf(prompt)));
      const [cached, written] = [usage.cache_read_input_tokens, usage.cache_creation_input_tokens];
      const millionths = usage.input_tokens * 500 + cached * 50 + written * 625 + usage.output_tokens * 2500;
      return { text: content[0].text, cached, millionths };
    }));
});

test("a streamed chat that does not ask for its usage is not sent it, and costs the same", async () => {
  const [silent, asking] = [await caller(), await caller()];
  const request = { ...chatOf(PROMPTS[0]), n: 1, stream: true };
  for await (const chunk of await silent.openai.chat.completions.create(request)) expect(chunk.choices).toHaveLength(1);
  let usage = null;
  const options = { stream_options: { include_usage: true } };
  for await (const chunk of await asking.openai.chat.completions.create({ ...request, ...options }))
    usage = chunk.usage;
  const cost = ofOpenAi(usage.prompt_tokens, usage.prompt_tokens_details.cached_tokens, usage.completion_tokens);
  expect([await silent.millionths(), await asking.millionths()]).toEqual([cost, cost]);
});

test("the hold allows for every answer, and for input that is not in the body", async () => {
  const { openai, anthropic, sent, charge } = await caller("free");
  await charge(99);
  const required = (call) => call.catch(({ error }) => Math.round(error.required * 1e6));
  expect(await required(openai.chat.completions.create({ ...chatOf("Hi"), n: 3 }))).toBe(
    sent[0].length * 550 + 3 * 500 * 2500,
  );
  const followUp = { model, input: "Hi", max_output_tokens: 100, previous_response_id: "resp_1" };
  expect(await required(openai.responses.create(followUp))).toBe(128_000 * 550 + 100 * 2500);
  const url = "https://example.com/a.png";
  const image = chatOf([{ type: "image_url", image_url: { url } }]);
  expect(await required(openai.chat.completions.create(image))).toBe(128_000 * 550 + 500 * 2500);
  const search = { model, input: "Hi", max_output_tokens: 100, tools: [{ type: "web_search" }] };
  expect(await required(openai.responses.create(search))).toBe(128_000 * 550 + 100 * 2500);
  const result = chatOf([{ type: "tool_result", content: [{ type: "image", source: { type: "url", url } }] }]);
  const refused = await anthropic.messages.create(result).catch(({ error }) => error.error);
  expect(refused.required).toBe((128_000 * 1175 + 500 * 2500) / 1e6);
  await expect(openai.responses.create({ model, input: "Hi", background: true })).rejects.toThrow(OpenAI.NotFoundError);
});

test("each client understands a refusal, and does not wait for one that is far off", async () => {
  const { openai, anthropic, sent, charge } = await caller("free", { rate_limits: { day: 1 } });
  const refusals = (request) =>
    Promise.all(
      [openai.chat.completions, anthropic.messages].map((api) => api.create(request).catch((error) => error)),
    );

  const [unknown, unknownToo] = await refusals({ ...chatOf("Hi"), model: "huge" });
  expect([unknown.constructor, unknownToo.constructor]).toEqual([OpenAI.BadRequestError, Anthropic.BadRequestError]);
  expect(unknown).toMatchObject({ code: "invalid_request", param: "model", message: expect.stringContaining("small") });

  await charge(99.5);
  expect(await refusals(chatOf("Hi"))).toMatchObject([
    { status: 402, code: "insufficient_credits", type: "insufficient_quota" },
    { status: 402, type: "billing_error" },
  ]);

  const cheap = { ...chatOf("Hi"), model: "small" };
  await openai.chat.completions.create(cheap);
  sent.length = 0;
  const limited = await refusals(cheap);
  expect(limited.map((error) => error.constructor)).toEqual([OpenAI.RateLimitError, Anthropic.RateLimitError]);
  expect(sent).toHaveLength(2);

  const stranger = anthropic.withOptions({ apiKey: "not-a-key" }).messages.create(cheap);
  await expect(stranger).rejects.toMatchObject({ status: 401, type: "authentication_error" });
});
