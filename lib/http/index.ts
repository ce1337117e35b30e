// What the gateway and the APIs share: replies, headers, bodies, and the steps from an API's answer to its charge.
// It may use metering and the folders below it, and imports neither lib/api nor lib/gateway.
export * from "./answer-body";
export * from "./buffers";
export * from "./decode-body";
export * from "./error-reply";
export * from "./headers";
export { addRateHeaders } from "./rate-headers";
export { refusalShapeOf } from "./refusal-shape";
export * from "./reply";
export * from "./request-body";
export * from "./settle-answer";
