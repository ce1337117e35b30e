import type * as Api from "../api-types.js";

// What the middleware and Farebox say to each other under /api/v1/calls. Farebox decides, and the middleware takes
// the step that `next` names.

export type Caller = Api.Caller;
export type BeginRequest = Api.BeginCallBody;
export type EndRequest = Api.EndCallBody;
export type SendBody = Api.SendBodyStep;
export type Answer = Api.AnswerStep;
export type Stream = Api.StreamStep;
export type StreamRules = Api.StreamRules;
export type Tally = Api.StreamTally;
export type BeginStep = SendBody | Answer | Api.ServeStep;
export type EndStep = SendBody | Answer | Api.PassStep | Stream | Api.MeasureStep;
export type OpenCall = NonNullable<Api.ServeStep["call"]>;
export type HeaderChanges = Api.PassStep["headers"];

/** A body up to this size is sent before Farebox asks for it, which saves a round trip. */
export const SMALL_BODY_BYTES = 64 * 1024;
