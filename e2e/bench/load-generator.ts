// Runs in a process of its own. It speaks HTTP on bare sockets, to leave the cores to what is being measured.
import { randomUUID } from "node:crypto";
import { connect } from "node:net";

export interface Load {
  /** Connections are dealt out over these ports in turn. */
  ports: number[];
  connections: number;
  /** Whole requests, of which each call takes one at random. Each `UNIQUE` becomes a new UUID. */
  requests: string[];
  /** Text that every answer must hold, since a page that fails halfway is a 200 too. */
  expect?: string;
  /** Keeps only the start and the end of a long answer, which would otherwise be copied for each of its pieces. */
  endsOnly?: boolean;
  /** It ends at whichever comes first, and then waits for the answers still due. */
  seconds?: number;
  calls?: number;
}

export interface Tally {
  /** Answers of 2xx. */
  acknowledged: number;
  byPort: number[];
  perSecond: number;
  medianMs: number;
  p99Ms: number;
  /** The first answer that was not 2xx or not as expected, or a connection's error. */
  failure: string | null;
}

const LAST_CHUNK = "\r\n0\r\n\r\n";

function isWhole(answer: string): boolean {
  const headEnd = answer.indexOf("\r\n\r\n");
  if (headEnd < 0) return false;
  const length = /\r\ncontent-length: (\d+)/i.exec(answer.slice(0, headEnd));
  return length ? answer.length >= headEnd + 4 + Number(length[1]) : answer.endsWith(LAST_CHUNK);
}

async function generate(load: Load): Promise<Tally> {
  const { ports, connections, requests, expect = "", seconds = Infinity, calls = Infinity } = load;
  const templates = requests.map((request) => request.split("UNIQUE"));
  const times: number[] = [];
  const byPort = ports.map(() => 0);
  const began = performance.now();
  let sent = 0;
  let failure: string | null = null;

  const keepCalling = (index: number, done: () => void): void => {
    const lane = index % ports.length;
    let [answer, sentAt] = ["", 0];
    const callAgain = (): void => {
      sentAt = performance.now();
      if (failure || sent++ >= calls || sentAt - began > seconds * 1000) socket.destroy();
      else socket.write(templates[Math.floor(Math.random() * templates.length)]?.join(randomUUID()) ?? "", "latin1");
    };
    const take = (bytes: number, buffer: Uint8Array): boolean => {
      answer += (buffer as Buffer).toString("latin1", 0, bytes);
      if (load.endsOnly && answer.length > 4096) answer = answer.slice(0, 1024) + answer.slice(-256);
      if (!isWhole(answer)) return true;
      if (answer[9] !== "2" || !answer.includes(expect)) failure ??= answer.slice(0, 1000);
      else byPort[lane] = (byPort[lane] ?? 0) + 1;
      times.push(performance.now() - sentAt);
      answer = "";
      callAgain();
      return true;
    };
    const onread = { buffer: Buffer.alloc(65_536), callback: take };
    const socket = connect({ host: "127.0.0.1", port: ports[lane] ?? 0, noDelay: true, onread }, callAgain);
    socket.on("error", (error) => (failure ??= error.message));
    socket.on("end", () => (failure ??= "The server closed a connection"));
    socket.on("close", done);
  };

  await Promise.all(Array.from({ length: connections }, (_, n) => new Promise<void>((done) => keepCalling(n, done))));
  const elapsedMs = performance.now() - began;
  const sorted = Float64Array.from(times).sort();
  const at = (share: number): number => sorted[Math.floor(sorted.length * share)] ?? Number.NaN;
  const acknowledged = byPort.reduce((a, b) => a + b);
  const perSecond = (acknowledged * 1000) / elapsedMs;
  return { acknowledged, byPort, perSecond, medianMs: at(0.5), p99Ms: at(0.99), failure };
}

process.on("message", async (load: Load) => process.send?.(await generate(load)));
process.send?.("ready");
