import { createHash } from "node:crypto";
import { html, raw } from "hono/html";
import type { JsonSchema, OpenApi, OperationObject } from "./types";

type Html = ReturnType<typeof html>;

interface Listed {
  method: string;
  path: string;
  operation: OperationObject;
}

const STYLE = `
:root { color-scheme: light dark; --ink: light-dark(#18181b, #f4f4f5); --soft: light-dark(#52525b, #a1a1aa);
  --line: light-dark(#e4e4e7, #303036); --wash: light-dark(#f4f4f5, #1f1f23); --link: light-dark(#4338ca, #a5b4fc) }
* { box-sizing: border-box }
body { margin: 0; font: 15px/1.55 system-ui, sans-serif; color: var(--ink); background: light-dark(#fff, #111113) }
nav { padding: 1.5rem; font-size: .875rem; border-bottom: 1px solid var(--line) }
nav p { margin: 1.25rem 0 .25rem; font-weight: 600 } nav p:first-child { margin-top: 0 }
nav a { display: block; padding: .2rem 0; color: var(--soft); text-decoration: none } nav a:hover { color: var(--link) }
main { max-width: 54rem; padding: 1rem 1.5rem 4rem; overflow-wrap: anywhere }
a { color: var(--link) } h2 { margin: 3rem 0 0 } h3 { margin: 0 0 .5rem }
h4 { margin: 1.25rem 0 .25rem; font-size: .8rem; color: var(--soft) }
article { margin-top: 1.5rem; padding-top: 1.5rem; border-top: 1px solid var(--line) }
code { font: .875em ui-monospace, monospace }
p code, dd code { padding: .1em .3em; border-radius: .25rem; background: var(--wash) }
.route { padding: .6rem .8rem; border-radius: .5rem; background: var(--wash) } .route b { color: var(--link) }
dl { margin: 0 } dl div { padding: .45rem 0; border-top: 1px solid var(--line) }
dd { margin: 0; color: var(--soft) } dd p { margin: 0 } dd dl { margin: .4rem 0 0 1rem }
dt code { font-weight: 600; color: var(--ink) } dt small { margin-left: .5rem; color: var(--soft) }
summary { margin-top: 1rem; padding: .25rem 0; cursor: pointer; color: var(--link) }
@media (min-width: 60rem) {
  nav { position: fixed; inset: 0 auto 0 0; width: 17rem; overflow-y: auto; border: 0; border-right: 1px solid var(--line) }
  main { margin-left: 17rem; padding-inline: 3rem }
}`;

/** The page has no script, and loads nothing. */
export const REFERENCE_HEADERS = {
  "content-security-policy": `default-src 'none'; img-src data:; style-src 'sha256-${createHash("sha256").update(STYLE).digest("base64")}'; frame-ancestors 'none'`,
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
};

export function renderReference(document: OpenApi, documentPath: string): Html {
  const all = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]): Listed => ({ method, path, operation })),
  );
  const tagged = (tag: string): Listed[] => all.filter(({ operation }) => operation.tags.includes(tag));
  const link = ({ operation }: Listed): Html => html`<a href="#${operation.operationId}">${operation.summary}</a>`;
  const named = Object.entries(document.components.schemas);
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>API reference</title><link rel="icon" href="data:,"><style>${raw(STYLE)}</style></head><body>
<nav aria-label="Routes">${document.tags.map(({ name }) => html`<p>${name}</p>${tagged(name).map(link)}`)}</nav>
<main><h1>API reference</h1><p>${prose(document.info.description)}</p>
<p>The same is in <a href="${documentPath}">OpenAPI 3.1</a>, from which a client can be generated.</p>
${document.tags.map(({ name, description }) => html`<h2>${name}</h2><p>${prose(description)}</p>${tagged(name).map((route) => renderRoute(route, document))}`)}
<h2>Objects</h2>
${named.map(([name, schema]) => html`<article id="object-${name}"><h3>${name}</h3><p>${prose(schema.description)}</p>${renderFields(schema)}</article>`)}
</main></body></html>`;
}

function renderRoute({ method, path, operation }: Listed, { components }: OpenApi): Html {
  const spelledOut = (schema: JsonSchema): JsonSchema => components.schemas[nameOf(schema) ?? ""] ?? schema;
  const { operationId, summary, description, parameters, requestBody, responses } = operation;
  const errors = Object.entries(responses).filter(([status]) => Number(status) >= 400);
  const answers = Object.entries(responses).flatMap(([status, { content }]) => {
    const schema = content?.["application/json"]?.schema;
    const fields = schema ? renderFields(spelledOut(schema)) : "No content";
    return Number(status) < 400 ? html`<h4>Answer (${status})</h4>${fields}` : [];
  });
  const [body] = Object.values(requestBody?.content ?? {});
  const mediaTypes = Object.keys(requestBody?.content ?? {}).join(" or ");
  return html`<article id="${operationId}"><h3>${summary}</h3>
<div class="route"><code><b>${method.toUpperCase()}</b> ${path}</code></div>
${description && html`<p>${prose(description)}</p>`}
${parameters.length > 0 && html`<h4>Parameters</h4><dl>${parameters.map((each) => renderField(each.name, { ...each.schema, description: each.description }, `in the ${each.in}${each.required ? ", required" : ""}`))}</dl>`}
${body && html`<h4>Body (${mediaTypes})</h4>${renderFields(spelledOut(body.schema), true)}`}
${answers}
<details><summary>Errors</summary><dl>${errors.map(([code, error]) => html`<div><dt><code>${code}</code></dt><dd>${error.description.split("\n\n").map((line) => html`<p>${prose(line)}</p>`)}</dd></div>`)}</dl></details>
</article>`;
}

function renderFields(schema: JsonSchema, markRequired = false): Html {
  if (!schema.properties) return html`<p>${typeOf(schema)}</p>`;
  const noteOf = (name: string): string => (markRequired && schema.required?.includes(name) ? "required" : "");
  return html`<dl>${Object.entries(schema.properties).map(([name, field]) => renderField(name, field, noteOf(name)))}</dl>`;
}

function renderField(name: string, schema: JsonSchema, note: string): Html {
  const choices = [schema, ...(schema.anyOf ?? [])];
  const inner = choices.map((each) => each.items ?? each).find(({ properties }) => properties);
  const description = choices.find((each) => each.description)?.description;
  return html`<div><dt><code>${name}</code><small>${typeOf(schema)}${note && `, ${note}`}</small></dt><dd>${prose(description)}${inner && renderFields(inner)}</dd></div>`;
}

function nameOf(schema: JsonSchema): string | undefined {
  return schema.$ref?.split("/").at(-1);
}

function typeOf(schema: JsonSchema): Html {
  const name = nameOf(schema);
  if (name) return html`<a href="#object-${name}">${name}</a>`;
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return html`${choices.map((each, index) => html`${index > 0 && " or "}${typeOf(each)}`)}`;
  if (schema.items) return html`array of ${typeOf(schema.items)}`;
  const values = schema.enum ?? (schema.const === undefined ? null : [schema.const]);
  return html`${values?.map((value) => JSON.stringify(value)).join(", ") ?? schema.format ?? [schema.type ?? "any"].flat().join(" or ")}`;
}

/** Descriptions are plain text, with code between backticks. */
function prose(text = ""): Html {
  return html`${text.split("`").map((part, index) => (index % 2 === 1 ? html`<code>${part}</code>` : part))}`;
}
