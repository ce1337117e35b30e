import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { type Answer, send } from "../../support/http";
import { root } from "../../support/root";

// What the production build really serves, and how a browser asks for it.

const { encodeReply } = createRequire(join(root, "package.json"))(
  "next/dist/compiled/react-server-dom-webpack/client.edge",
);
const manifests = new Map();

function manifest(name: string) {
  if (!manifests.has(name)) manifests.set(name, JSON.parse(readFileSync(join(root, ".next", name), "utf8")));
  return manifests.get(name);
}

/** The file of each page and route, such as "/(portal)/dashboard/page", by its path. */
export function builtPages(): Map<string, string> {
  const files = Object.entries<string>(manifest("app-path-routes-manifest.json"));
  return new Map(files.flatMap(([file, path]) => (path.startsWith("/_") ? [] : [[path, file] as const])));
}

export interface BuiltAction {
  id: string;
  /** A page whose forms may send it. */
  page: string;
}

export function builtActions(): Map<string, BuiltAction> {
  const paths = manifest("app-path-routes-manifest.json");
  const { node } = manifest("server/server-reference-manifest.json");
  return new Map(
    Object.keys(node).map((id) => {
      const { filename, exportedName, workers } = node[id];
      return [`${filename} ${exportedName}`, { id, page: paths[Object.keys(workers)[0]?.replace(/^app/, "") ?? ""] }];
    }),
  );
}

export async function sendAction(
  url: string,
  path: string,
  id: string,
  fields: Record<string, string>,
  headers: object,
) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  const encoded = new Response(await encodeReply([{ status: "idle" }, form]));
  const type = encoded.headers.get("content-type") ?? "";
  const body = Buffer.from(await encoded.arrayBuffer());
  return send(url, "POST", path, {
    body,
    headers: { "next-action": id, "content-type": type, origin: url, ...headers },
  });
}

/** Asks for a page as a browser that already shows its layouts does. Next then runs none of them, nor their checks. */
export async function sendNavigation(url: string, path: string, file: string, cookie?: string): Promise<Answer> {
  const values = path.split("/").filter(Boolean);
  const segments = file
    .split("/")
    .slice(0, -1)
    .map((name) => {
      const value = name === "" || name.startsWith("(") ? name : values.shift();
      return name.startsWith("[") ? [name.slice(1, -1), value, "d", null] : value;
    });
  const tree = segments.reduceRight<unknown>((children, segment) => [segment, { children }], ["elsewhere", {}]);
  const headers = { rsc: "1", "next-router-state-tree": encodeURIComponent(JSON.stringify(tree)), cookie };
  const answer = await send(url, "GET", path, { headers });
  // Next sends a navigation that lacks its cache parameter to the address that has it.
  return answer.headers.location?.includes("_rsc") ? send(url, "GET", answer.headers.location, { headers }) : answer;
}
