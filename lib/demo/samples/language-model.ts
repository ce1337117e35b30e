import type { Dice } from "../dice";
import { EventStream, post, type Question, type Sample } from "./sample";

const PROMPTS = [
  "Summarise this report",
  "Draft a reply",
  "Translate this page",
  "Explain this error",
  "Write a title",
];
const WORDS = "This answer comes from a sample model that only repeats one sentence. ".split(/(?<= )/);
/** However many tokens an answer claims, its text is no longer. */
const MAX_WORDS = 24;

interface Made {
  id: string;
  model: unknown;
  words: string[];
  /** All that the model read, of which `cached` came from its cache. */
  read: number;
  cached: number;
  output: number;
  streams: boolean;
}

function make({ inputs, values, dice }: Question): Made {
  const most = Number(inputs.max_tokens ?? inputs.max_output_tokens);
  const output = dice.between(Math.ceil(most / 4), most);
  const read = Math.ceil(Number(inputs.length) / 4) + (inputs.previous_response_id ? dice.between(2000, 20_000) : 0);
  return {
    id: String(dice.between(100_000, 999_999)),
    words: Array.from({ length: Math.min(output, MAX_WORDS) }, (_, index) => WORDS[index % WORDS.length] ?? ""),
    cached: read < 200 ? 0 : Math.floor(read * dice.pick([0, 0.5, 0.9])),
    model: inputs.model,
    read,
    output,
    streams: values("stream")[0] === "true",
  };
}

function chat(question: Question): object {
  const { id, model, words, read, cached, output, streams } = make(question);
  const about = { id: `chatcmpl-${id}`, created: 0, model };
  const usage = {
    prompt_tokens: read,
    completion_tokens: output,
    total_tokens: read + output,
    prompt_tokens_details: { cached_tokens: cached },
  };
  const message = { role: "assistant", content: words.join("") };
  if (!streams)
    return { ...about, object: "chat.completion", choices: [{ index: 0, message, finish_reason: "stop" }], usage };
  const chunk = (delta: object, finish_reason: string | null = null): object => ({
    ...about,
    object: "chat.completion.chunk",
    usage: null,
    choices: [{ index: 0, delta, finish_reason }],
  });
  const pieces = [chunk({ role: "assistant" }), ...words.map((content) => chunk({ content })), chunk({}, "stop")];
  return new EventStream([...pieces, { ...chunk({}), choices: [], usage }, "[DONE]"]);
}

function responses(question: Question): object {
  const { id, model, words, read, cached, output, streams } = make(question);
  const part = { type: "output_text", text: "", annotations: [] };
  const item = { type: "message", id: `msg_${id}`, role: "assistant", status: "completed", content: [] };
  const response = {
    id: `resp_${id}`,
    object: "response",
    created_at: 0,
    model,
    status: "completed",
    error: null,
    output: [{ ...item, content: [{ ...part, text: words.join("") }] }],
    usage: {
      input_tokens: read,
      output_tokens: output,
      total_tokens: read + output,
      input_tokens_details: { cached_tokens: cached },
    },
  };
  if (!streams) return response;
  const place = { item_id: item.id, output_index: 0, content_index: 0 };
  return new EventStream([
    { type: "response.created", response: { ...response, status: "in_progress", output: [], usage: null } },
    { type: "response.output_item.added", output_index: 0, item },
    { type: "response.content_part.added", ...place, part },
    ...words.map((delta) => ({ type: "response.output_text.delta", ...place, delta })),
    { type: "response.completed", response },
  ]);
}

function messages(question: Question): object {
  const { id, model, words, read, cached, output, streams } = make(question);
  const written = cached === 0 && read >= 200 ? Math.floor(read * 0.9) : 0;
  const usage = {
    input_tokens: read - cached - written,
    output_tokens: output,
    cache_read_input_tokens: cached,
    cache_creation_input_tokens: written,
  };
  const message = { id: `msg_${id}`, type: "message", role: "assistant", model, stop_reason: "end_turn", usage };
  if (!streams) return { ...message, content: [{ type: "text", text: words.join("") }] };
  const unchanged = { input_tokens: null, cache_read_input_tokens: null, cache_creation_input_tokens: null };
  return new EventStream([
    {
      type: "message_start",
      message: { ...message, content: [], stop_reason: null, usage: { ...usage, output_tokens: 1 } },
    },
    { type: "content_block_start", index: 0, content_block: { type: "text", text: "" } },
    ...words.map((text) => ({ type: "content_block_delta", index: 0, delta: { type: "text_delta", text } })),
    { type: "content_block_stop", index: 0 },
    { type: "message_delta", delta: { stop_reason: "end_turn" }, usage: { ...unchanged, output_tokens: output } },
    { type: "message_stop" },
  ]);
}

function prompt(dice: Dice): string {
  return `${dice.pick(PROMPTS)}: ${"some text ".repeat(dice.between(20, 600))}`;
}

function someChat(dice: Dice): object {
  const model = dice.favour(["large", "small"]);
  return { model, max_tokens: dice.pick([1000, 4000]), messages: [{ role: "user", content: prompt(dice) }] };
}

export const languageModel: Sample = {
  brand: "Sample Models",
  answers: { chat, responses, messages },
  calls: [
    (dice) => post("/v1/chat/completions", someChat(dice)),
    (dice) => post("/v1/messages", someChat(dice)),
    (dice) =>
      post("/v1/responses", {
        model: "large",
        input: prompt(dice),
        previous_response_id: dice.chance(0.5) ? `resp_${dice.between(100_000, 999_999)}` : undefined,
      }),
  ],
  shown: { chat: ["model"], responses: ["model"], messages: ["model"] },
  firstCall: "/v1/chat/completions",
  firstBody: { model: "large", max_tokens: 100, messages: [{ role: "user", content: "Hello" }] },
  plans: { small: "build", large: "scale", negotiated: "enterprise" },
  negotiatedTerms: { price: "120.00", allowance: { api: 15_000 } },
};
