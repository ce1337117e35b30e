// The credits guide: one model of a catalog for its customers, shown as pages, as Markdown and as JSON.
// It may use the APIs' answers and the ledger's pure core, so that its samples are real. It writes nothing.
export { makeGuide } from "./make-guide";
export { guideListener, isGuidePath } from "./serve-guide";
