import { expect, test } from "vitest";
import { sourceFinder } from "./request-source";

const sourceOf = (trusted, remoteAddress, forwarded) =>
  sourceFinder(trusted)({ socket: { remoteAddress }, headers: { "x-forwarded-for": forwarded } });

test.each([
  ["127.0.0.1", undefined, "127.0.0.1"],
  ["127.0.0.1", "192.0.2.1", "192.0.2.1"],
  ["::ffff:127.0.0.1", "192.0.2.1:4711", "192.0.2.1"],
  ["127.0.0.1", "198.51.100.9, 192.0.2.1, 10.1.2.3", "192.0.2.1"],
  ["::ffff:192.0.2.1", "198.51.100.9", "192.0.2.1"],
  ["127.0.0.1", "192.0.2.1, nonsense", "127.0.0.1"],
  ["::1", "[2001:DB8::5]:4711", "2001:db8:0:0"],
  ["2001:db8:0:0:1:2:3:4", "192.0.2.1", "2001:db8:0:0"],
])("a request from %s, forwarded for %s, comes from %s", (peer, forwarded, source) => {
  expect(sourceOf(["127.0.0.0/8", "::1", "10.0.0.0/8"], peer, forwarded)).toBe(source);
});

test("with no trusted proxy, the header is ignored", () => {
  expect(sourceOf([], "127.0.0.1", "192.0.2.1")).toBe("127.0.0.1");
});
