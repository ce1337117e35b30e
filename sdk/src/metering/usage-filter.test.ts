import { expect, it } from "vitest";
import { UsageFilter } from "./usage-filter.js";

it.each(["\n", "\r\n", "\r"])("hides only the usage event, wherever a stream with %j is split", (newline) => {
  const event = (data) => `data: ${data}${newline}${newline}`;
  const before = event('{"choices":[],"usage":null}') + event('{"choices":[{"text":"é😀"}],"usage":{"n":1}}');
  const bytes = Buffer.from(before + event('{"choices": [], "usage": {"n":2}}') + event("[DONE]"));
  for (let at = 0; at <= bytes.length; at++) {
    const filter = new UsageFilter();
    const passed = [filter.add(bytes.subarray(0, at)), filter.add(bytes.subarray(at)), filter.finish()];
    expect(Buffer.concat(passed).toString()).toBe(before + event("[DONE]"));
  }
});
