import { execFile } from "node:child_process";
import { join } from "node:path";
import { root } from "./root";

export interface Ran {
  code: number;
  stdout: string;
  stderr: string;
}

/** Runs the built `farebox` command in `folder`, with no settings but `env`. */
export function runFarebox(folder: string, args: string[], env: Record<string, string> = {}): Promise<Ran> {
  return new Promise((resolve) => {
    const options = { cwd: folder, env: { PATH: process.env.PATH, ...env } };
    execFile(process.execPath, [join(root, "dist", "cli.js"), ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr }),
    );
  });
}
