import { expect } from "vitest";
import { CUSTOMER_API } from "@/lib/api/customer/api";
import { errorBody, errorCodesOf, exhaustedBody } from "@/lib/api/openapi/describe-api";
import { SELLER_API } from "@/lib/api/seller/api";
import { ERROR_STATUS } from "@/lib/kit/errors";
import { type Answer, type Sending, send } from "./http";

/** Every declared route, with its whole path and the codes that the reference lists for it. */
export const ROUTES = [SELLER_API, CUSTOMER_API].flatMap((api) =>
  api.routes.map((route) => ({ route, api, path: api.prefix + route.path, codes: errorCodesOf(api, route) })),
);

/** Sends requests, holds each answer to what the reference says of its route, and notes which statuses were met. */
export function checkedApi() {
  const met = new Set<string>();
  return {
    async send(origin: string, method: string, url: string, sending: Sending): Promise<Answer> {
      const answer = await send(origin, method, url, sending);
      const fits = (path: string) => new RegExp(`^${path.replace("{id}", "[^/]+")}(\\?|$)`).test(url);
      const found = ROUTES.find(({ route, path }) => route.method === method && fits(path));
      if (!found) throw new Error(`${method} ${url} is not a declared route`);
      const { route, path, codes } = found;
      const described = [route, route.also].find((each) => each?.status === answer.status);
      if (described) {
        const json = answer.text === "" ? undefined : answer.json;
        // Parsing drops what the schema lacks, so this also finds a field that is not described.
        expect(described.answer.parse(json)).toEqual(json);
      } else if (!exhaustedBody.safeParse(answer.json).success) {
        expect(codes, answer.text).toContain(errorBody.parse(answer.json).error);
        expect(answer.status).toBe(ERROR_STATUS[answer.json.error]);
      }
      met.add(`${method} ${path} ${answer.status}`);
      return answer;
    },

    /** The statuses that the reference lists and no request has met. */
    unmet: () =>
      ROUTES.flatMap(({ route, path, codes }) =>
        [
          ...new Set([route.status, route.also?.status ?? route.status, ...codes.map((code) => ERROR_STATUS[code])]),
        ].map((status) => `${route.method} ${path} ${status}`),
      ).filter((each) => !met.has(each)),
  };
}
