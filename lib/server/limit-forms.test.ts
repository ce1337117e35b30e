import { once } from "node:events";
import { createServer, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { eventually } from "@/e2e/support/eventually";
import { send } from "@/e2e/support/http";
import { BufferBudget } from "@/lib/http";
import { receiveForm } from "./limit-forms";

const SIGNED_IN = { cookie: "farebox.session=any" };
const MIB = 2 ** 20;

async function start() {
  const [buffers, served] = [new BufferBudget(3 * MIB), []];
  const server = createServer((incoming, response) =>
    receiveForm(incoming, response, { buffers, catalogBytes: 1000 }, async () => {
      served.push(incoming.url);
      response.end(String((await buffer(incoming)).length));
    }),
  ).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const post = async (path, bytes, headers) => {
    const { status, text } = await send(url, "POST", path, { body: Buffer.alloc(bytes), headers });
    return status === 200 ? `read ${text}` : status;
  };
  return { url, buffers, served, post };
}

test.each([
  ["/admin/catalog", SIGNED_IN, 2000 + MIB],
  ["/admin/catalog", {}, 8192],
  ["/sign-in", SIGNED_IN, 8192],
])("a form to %s with %o may be %i bytes, however it is sent", async (path, cookie, limit) => {
  const { post } = await start();
  for (const headers of [cookie, { ...cookie, "transfer-encoding": "chunked" }]) {
    expect([await post(path, limit, headers), await post(path, limit + 1, headers)]).toEqual([`read ${limit}`, 413]);
  }
});

test("a form that stalls counts against the buffers and reaches no page, and signing in goes on", async () => {
  const { url, buffers, served, post } = await start();
  const stalled = request(`${url}/stalled`, { method: "POST", headers: SIGNED_IN }).on("error", () => undefined);
  stalled.write(Buffer.alloc(MIB));
  await eventually(() => buffers.usedBytes === MIB);
  expect([await post("/admin", MIB, SIGNED_IN), await post("/sign-in", 500)]).toEqual([503, "read 500"]);
  stalled.destroy();
  await eventually(() => buffers.usedBytes === 0);
  expect(served).toEqual(["/sign-in"]);
});
