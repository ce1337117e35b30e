// npm runs this before it packs Farebox, also for an install from git. It runs it after a bare `npm install` in the
// checkout as well, which needs no build: each npm script builds what it uses.
import { realpathSync } from "node:fs";
import { sep } from "node:path";

const { INIT_CWD: startedIn = ".", npm_command: command = "" } = process.env;
const inCheckout = (realpathSync(startedIn) + sep).startsWith(realpathSync(".") + sep);

// The arguments go on to launch.js.
if (!inCheckout || !["install", "ci"].includes(command)) await import("./launch.js");
