import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A certificate authority that nothing trusts yet, and a server's certificate from it for `names`. */
export function makeAuthority(title: string, names: string) {
  const folder = mkdtempSync(join(tmpdir(), "farebox-authority-"));
  const issue = (file: string, subject: string, ...more: string[]) => {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", `${file}.key`];
    const args = ["req", "-x509", "-days", "2", ...key, "-out", `${file}.crt`, "-subj", `/CN=${subject}`, ...more];
    execFileSync("openssl", args, { cwd: folder, stdio: "pipe" });
  };
  issue("root", title);
  const extensions = ["-addext", `subjectAltName=${names}`, "-addext", "basicConstraints=CA:FALSE"];
  issue("server", "test-server", "-CA", "root.crt", "-CAkey", "root.key", ...extensions);
  const read = (file: string) => readFileSync(join(folder, file), "utf8");
  return {
    rootFile: join(folder, "root.crt"),
    root: read("root.crt"),
    files: { "server.crt": read("server.crt"), "server.key": read("server.key") },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
