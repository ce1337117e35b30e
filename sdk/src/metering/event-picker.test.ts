import fc from "fast-check";
import { expect, it } from "vitest";
import { catalogOf, operationOf } from "@/lib/catalog/testing/support";
import { ERROR_EVENT, EventReader } from "@/lib/metering/requests/event-reader";
import { EventPicker } from "./event-picker.js";

const PATHS = [
  ["usage", "sent"],
  ["parts", "0"],
];
const operation = operationOf(
  catalogOf({
    outputs: { sent: { value: "usage.sent", at_most: 9 }, made: { value: "parts.0", default: 0, at_most: 9 } },
    price: "sent + made",
  }),
);

const rules = (format, max_bytes = 10_000) => ({ format, paths: PATHS, error: ERROR_EVENT, max_bytes });
const seenBy = ({ reported, anyUnread }) => ({ reported, anyUnread });

it.each(["sse", "ndjson"])(
  "keeps the events of %s that give the gateway's outputs, wherever they are cut",
  (format) => {
    const count = fc.constantFrom(0, 0, 3, 8, null, "5", "é");
    const data = fc.oneof(
      count.map((sent) => JSON.stringify({ usage: { sent } })),
      count.map((made) => JSON.stringify({ parts: [made] })),
      fc.constantFrom("[DONE]", "", '{"usage":', '{"sent":4}}', '{"error":1}', '{"error":null}', '{"type":"error"}'),
    );
    const line = fc.oneof(
      data.map((text) => (format === "sse" ? `data: ${text}` : text)),
      fc.constantFrom(
        "",
        "",
        ": ping",
        "event: x",
        "event: error",
        "id: 1",
        "stray",
        "{",
        ' "parts": [2]',
        "}",
        '{"error":1}',
      ),
    );
    const lines = fc.array(fc.tuple(line, fc.constantFrom("\n", "\n\n", "\r\n", "\r\n\r\n", "\r\r")), {
      maxLength: 10,
    });
    const property = fc.property(lines, fc.integer({ min: 1, max: 40 }), fc.boolean(), (parts, size, cutOff) => {
      const bytes = Buffer.from(parts.flat().join(""));
      const picker = new EventPicker(rules(format));
      const [whole, ofKept] = [new EventReader(operation, format), new EventReader(operation, format)];
      for (let at = 0; at < bytes.length; at += size) picker.add(bytes.subarray(at, at + size));
      whole.add(bytes);
      for (const each of [picker, whole]) each.finish({ cutOff });
      for (const kept of picker.kept()) ofKept.addEvent(kept);
      expect(seenBy(ofKept)).toEqual(seenBy(whole));
      expect(picker.tally).toEqual(whole.tally);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  },
);

it("drops an event that is too long, and reads the next", () => {
  const picker = new EventPicker(rules("sse", 40));
  picker.add(Buffer.from(`data: {"usage":{"sent":1},"text":"${"x".repeat(99)}"}\n\ndata: {"parts":[2]}\n\n`));
  expect([picker.kept(), picker.tally.events]).toEqual([["malformed", '{"parts":[2]}'], 2]);
});
