// The peer with no ledger: one script for each charge, on a Redis that flushes its log before it answers.
import { Redis } from "ioredis";
import { RateLimiterRedis } from "rate-limiter-flexible";
import { serveCharges } from "./serve";

const storeClient = new Redis({ host: "127.0.0.1", port: Number(process.argv[2]) });
const settings = await storeClient.config("GET", "append*");
if (!/appendonly,yes/.test(String(settings)) || !/appendfsync,always/.test(String(settings))) {
  throw new Error(`Redis is not durable: ${settings}`);
}
const limiter = new RateLimiterRedis({ storeClient, points: 2_000_000_000, duration: 86_400 });

serveCharges(async (account, credits) => (await limiter.consume(account, credits)).remainingPoints);
