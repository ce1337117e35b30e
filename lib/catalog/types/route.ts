// Routes, and the table in which a request finds its operation.

import type { Operation, Reads } from "./operation";

/** The operations of one route, of which a request's own values choose one. */
export interface RouteChoice {
  operations: readonly Operation[];
  reads: Reads;
}

export interface Route {
  method: string;
  /** As written, such as `/entity/{id}`. */
  path: string;
  segments: readonly Segment[];
}

export type Segment = { kind: "literal"; text: string } | ParamSegment | { kind: "rest" };

/** A segment such as `v{y}.{format}`. `until` is the fixed text that follows a parameter. */
export interface ParamSegment {
  kind: "param";
  prefix: string;
  params: readonly { name: string; until: string }[];
}

/** A route and what it leads to; a public route has no operation. */
export interface RouteEntry {
  route: Route;
  /** With a `choice`, this only stands for the route until the request has been read. */
  operation: Operation | null;
  choice?: RouteChoice;
}

export interface RouteTable {
  /** Routes with nothing to fill in, by `METHOD /path`. */
  exact: ReadonlyMap<string, RouteEntry>;
  /** Each method's routes, the most literal first. */
  byMethod: ReadonlyMap<string, readonly RouteEntry[]>;
}
