// The folders of lib/, from top to bottom. Each may import only those that come after it.
const EDGES = [
  "cli",
  "doctor",
  "demo",
  "stripe-check",
  "stripe-stand-in",
  "server",
  "guide",
  "gateway",
  "api",
  "jobs",
  "auth",
  "http",
];
const WORKFLOWS = [
  "admin",
  "installation",
  "webhooks",
  "accounts",
  "alerts",
  "revenue",
  "billing",
  "usage",
  "metering",
  "access",
];
const CORE = ["keys", "audit", "runtime", "ledger", "catalog"];
const ORDER = [...EDGES, ...WORKFLOWS, ...CORE, "kit"];

const under = (...folders) => `^lib/(${folders.join("|")})(/|\\.ts$)`;
const packages = (...names) => `node_modules/(${names.join("|")})/`;
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    ...ORDER.slice(1).map((folder, index) =>
      forbid(
        `${folder}-imports-only-downwards`,
        { path: under(folder) },
        { path: under(...ORDER.slice(0, index + 1)) },
      ),
    ),
    forbid("every-folder-has-its-place-in-the-order", {}, { path: "^lib/", pathNot: under(...ORDER) }),
    { ...forbid("no-cycle-between-folders", { path: "^(app|components|lib)/" }, { circular: true }), scope: "folder" },
    forbid("components-import-no-page", { path: "^components/" }, { path: "^app/" }),
    forbid(
      "links-in-the-portal-name-their-account",
      { path: ["^components/(portal|charts)/", "^app/.portal./"] },
      { path: "node_modules/next/link" },
    ),
    forbid("lib-imports-no-page", { path: "^lib/" }, { path: "^(app|components)/" }),
    forbid(
      "only-billing-imports-stripe",
      { pathNot: under("billing", "stripe-check", "stripe-stand-in") },
      { path: packages("stripe") },
    ),
    forbid(
      "only-the-demo-and-its-commands-import-the-stand-in",
      { pathNot: under("demo", "cli/run-stand-in", "cli/rehearse", "stripe-stand-in") },
      { path: under("stripe-stand-in") },
    ),
    forbid(
      "only-edges-import-frameworks",
      { path: under(...WORKFLOWS, ...CORE, "kit") },
      // hono/html only escapes text in a template, which mails need too.
      { path: packages("next", "next-auth", "react", "hono", "@hono"), pathNot: "/hono/.*/helper/html/" },
    ),
    forbid("only-the-ledger-imports-its-store", { pathNot: under("ledger") }, { path: under("ledger/store") }),
    forbid(
      "the-decision-core-is-pure",
      { path: under("ledger/core") },
      { path: [under("ledger/store", "ledger/commits"), under("kit/(database|sql|clock|kit)"), "^node_modules/"] },
    ),
    forbid(
      "the-arithmetic-of-revenue-is-pure",
      { path: under("revenue/arithmetic") },
      { pathNot: [under("revenue/arithmetic", "billing/books/(money|types)"), "^lib/kit/(amounts|time)\\.ts"] },
    ),
    forbid("every-import-resolves", {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: ["\\.test\\.tsx?$", "^lib/.*/(generated|testing)/"] },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default", "types"],
    },
  },
};
