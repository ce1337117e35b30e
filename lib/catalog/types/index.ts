// A catalog once it is checked and compiled. These files hold only types, so a browser may import them too.

export type { ErrorShape } from "@/sdk/src/metering/error-shapes";
export type * from "./catalog";
export type * from "./operation";
export type * from "./plan";
export type * from "./price";
export type * from "./route";
