const under = (...folders) => `^lib/(${folders.join("|")})/`;
const EDGES = ["^(app|components)/", under("server", "cli", "demo", "api", "gateway", "jobs", "auth")];
const WORKFLOWS = [under("metering", "billing", "alerts", "usage", "webhooks", "members", "admin", "installation")];
const CORE = [under("ledger", "catalog", "accounts")];
const KIT = [under("kit")];
const packages = (...names) => `node_modules/(${names.join("|")})/`;
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    forbid("workflows-import-no-edge", { path: WORKFLOWS }, { path: EDGES }),
    forbid("core-imports-only-kit", { path: CORE }, { path: [...EDGES, ...WORKFLOWS] }),
    forbid("kit-imports-nothing-above", { path: KIT }, { path: [...EDGES, ...WORKFLOWS, ...CORE, "^lib/runtime"] }),
    forbid("lib-imports-no-page", { path: "^lib/" }, { path: "^(app|components)/" }),
    forbid("only-billing-imports-stripe", { pathNot: under("billing", "stripe-stand-in") }, { path: packages("stripe") }),
    forbid(
      "only-the-demo-imports-the-stand-in",
      { pathNot: under("demo", "stripe-stand-in") },
      { path: under("stripe-stand-in") },
    ),
    forbid(
      "only-edges-import-frameworks",
      { path: [...WORKFLOWS, ...CORE, ...KIT] },
      { path: packages("next", "next-auth", "react", "hono", "@hono") },
    ),
    forbid("only-the-ledger-imports-its-store", { pathNot: under("ledger") }, { path: under("ledger/store") }),
    forbid(
      "the-decision-core-is-pure",
      { path: under("ledger/core") },
      { path: [under("ledger/store", "ledger/commits"), "^lib/kit/(database|sql|clock|kit)\\.ts", "^node_modules/"] },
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
