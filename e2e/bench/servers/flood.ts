// Sends one request at a fixed rate, whether or not it is answered. `GET /800` sets the rate to 800 a second, and
// `GET /0` answers once every call has been.
import { randomUUID } from "node:crypto";
import { connect, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { serve } from "./serve";

const { ports, request } = JSON.parse(process.argv[2] ?? "") as { ports: number[]; request: string };
const [idle, waiting] = [new Set<Socket>(), new Set<Socket>()];
let pace = { perSecond: 0, began: 0, sent: 0 };

function open(port: number): Socket {
  const socket = connect({ host: "127.0.0.1", port, noDelay: true });
  socket.on("data", () => waiting.delete(socket) && idle.add(socket));
  socket.on("close", () => waiting.delete(socket) || idle.delete(socket));
  return socket.on("error", () => undefined);
}

setInterval(() => {
  for (; pace.sent < ((performance.now() - pace.began) * pace.perSecond) / 1000; pace.sent++) {
    const [socket = open(ports[pace.sent % ports.length] ?? 0)] = idle;
    idle.delete(socket);
    waiting.add(socket);
    socket.write(request.replace("UNIQUE", randomUUID()), "latin1");
  }
}, 5);

serve(async ({ url = "" }, response) => {
  pace = { perSecond: Number(url.slice(1)), began: performance.now(), sent: 0 };
  while (pace.perSecond === 0 && waiting.size > 0) await sleep(10);
  response.end();
});
