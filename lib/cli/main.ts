import { CommanderError } from "commander";
import { readEnvironment } from "@/lib/kit/environment";
import { checkNames } from "./check-names";
import { EXIT, report } from "./failure";
import { makeProgram } from "./program";

// A reader that has had enough, such as `head`, must not end an import or a server.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

let exitCode: number = EXIT.done;
try {
  const environment = readEnvironment();
  checkNames(environment);
  await makeProgram(environment).parseAsync();
} catch (error) {
  // Commander has printed its own message by now.
  if (error instanceof CommanderError) exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  else exitCode = report(error);
}
// Exiting drops what a pipe has not taken yet.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write("", flushed))),
);
process.exit(exitCode);
