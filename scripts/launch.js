// The npm scripts start here, in the project's folder. It installs and builds whatever is out of date, then runs.
import { pathToFileURL } from "node:url";
import { install } from "./install.js";

const [command = "", ...rest] = process.argv.slice(2);
const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
const needsPages = /^(build|serve|demo)$/.test(command) && !/--pages[ =](off|live)|--help|-h\b/.test(rest.join(" "));

try {
  if (major < 20 || (major === 20 && minor < 19)) {
    throw new Error(`Farebox needs Node 20.19 or later, and this is ${process.versions.node}.`);
  }
  install();
  const { build } = await import("./build.js");
  await build(command === "generate" ? "client" : needsPages ? "pages" : "server");
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}

// The command runs in this process, so that signals reach the server itself.
if (command !== "build" && command !== "generate") await import(pathToFileURL("dist/cli.js").href);
