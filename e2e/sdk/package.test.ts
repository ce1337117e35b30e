import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { root } from "../support/root";

const INSTALLED = "/api/node_modules/farebox-sdk";

/** The package as it is installed, without building it: each declaration file stands where its source is. */
function sourceOf(path: string): string {
  return path.replace(INSTALLED, join(root, "sdk")).replace(/dist\/(.*)\.d\.ts$/, "src/$1.ts");
}

// Node10 is what `"module": "commonjs"` means before TypeScript 6, and it does not read `exports`.
it.each(["Node10", "NodeNext", "Bundler"])("has types that TypeScript finds with the resolution %s", (kind) => {
  const host = {
    fileExists: (path) => path.startsWith(INSTALLED) && /(\.d\.ts|\.json)$/.test(path) && existsSync(sourceOf(path)),
    readFile: (path) => readFileSync(sourceOf(path), "utf8"),
  };
  const options = { moduleResolution: ts.ModuleResolutionKind[kind] };
  const found = ["", "/express", "/hono", "/next"].map(
    (entry) =>
      ts.resolveModuleName(`farebox-sdk${entry}`, "/api/app.ts", options, host).resolvedModule?.resolvedFileName,
  );
  expect(found).toEqual(["index", "express", "hono", "next"].map((name) => `${INSTALLED}/dist/${name}.d.ts`));
});
