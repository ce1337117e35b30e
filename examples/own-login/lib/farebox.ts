import { Farebox } from "farebox-sdk";
import type { User } from "./session";

export const APP_URL = process.env.APP_URL ?? "http://127.0.0.1:4000";
export const FAREBOX_URL = process.env.FAREBOX_URL ?? "http://127.0.0.1:3000";

/** For the server only, since it holds the service key. */
export function farebox(): Farebox {
  return new Farebox({ url: FAREBOX_URL, serviceKey: process.env.FAREBOX_SERVICE_KEY ?? "" });
}

/** The account always comes from the session, and never from the request. The app stores none of Farebox's ids. */
export function accountOf({ team }: User): string {
  return `external:${team.id}`;
}
