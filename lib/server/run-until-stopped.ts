import { StartError } from "@/lib/kit/errors";
import type { Log } from "@/lib/kit/log";

/**
 * Resolves after SIGTERM or SIGINT, once `close` has ended. A repeated signal changes nothing, since npm passes on the
 * one that its whole process group has already been sent. An error that nothing caught also closes, and then rejects:
 * what it interrupted is unknown, and Next's own listeners would let the process serve on.
 */
export async function runUntilStopped(
  log: Log,
  close: () => Promise<void>,
  drain?: () => Promise<void>,
): Promise<void> {
  let failed = false;
  const cause = await new Promise<string>((resolve) => {
    const fail = (err: unknown): void => {
      log.error({ err }, "an error was not handled");
      failed = true;
      resolve("error");
    };
    process.on("SIGTERM", resolve).on("SIGINT", resolve).on("uncaughtException", fail).on("unhandledRejection", fail);
  });
  log.info({ signal: cause }, "finishing the calls in flight");
  // SIGTERM comes from a supervisor, which may have a load balancer to tell. SIGINT comes from a person.
  if (cause === "SIGTERM") await drain?.();
  await close();
  if (failed) throw new StartError("Farebox stopped after an error that nothing handled. Its log has the cause.");
}
