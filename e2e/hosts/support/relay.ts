import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** An address on loopback that can be moved to another port, as a provider moves its database's name. */
export async function startRelay(first: number) {
  let target: number | null = first;
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (near) => {
    if (target === null) return near.destroy();
    const far = connect({ port: target, host: "127.0.0.1", noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on("error", () => undefined)
        .on("close", () => sockets.delete(from) && to.destroy())
        .pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  /** Cuts every connection. With null, new ones lead nowhere. */
  const moveTo = (port: number | null) => {
    target = port;
    for (const socket of sockets) socket.destroy();
  };
  return {
    port: (server.address() as AddressInfo).port,
    moveTo,
    async close() {
      moveTo(null);
      await once(server.close(), "close");
    },
  };
}
