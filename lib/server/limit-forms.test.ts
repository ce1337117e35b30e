import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { send } from "@/e2e/support/http";
import { limitForm } from "./limit-forms";

test("a form may be twice the largest catalog and 1 MiB more, however it is sent", async () => {
  const server = createServer((request, response) => {
    if (limitForm(request, response, 1000)) request.resume().on("end", () => response.end());
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const post = (bytes, headers) =>
    send(`http://127.0.0.1:${server.address().port}`, "POST", "/", { body: Buffer.alloc(bytes), headers }).then(
      ({ status }) => status,
      () => "cut off",
    );
  const [limit, chunked] = [2000 + 2 ** 20, { "transfer-encoding": "chunked" }];
  expect([await post(limit), await post(limit, chunked)]).toEqual([200, 200]);
  expect([await post(limit + 1), await post(limit + 1, chunked)]).toEqual([413, "cut off"]);
});
