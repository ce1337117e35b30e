import { z } from "zod";
import { createServiceKey, SCOPES } from "@/lib/access";
import { text } from "../fields";
import { remember, sellerRoute } from "../route";

export const createServiceKeyRoute = sellerRoute({
  name: "createServiceKey",
  method: "POST",
  path: "/service-keys",
  scope: { among: SCOPES, words: "every scope, so that no key can make a stronger one", of: () => SCOPES },
  tag: "Service keys",
  summary: "Make a service key",
  description: "Only a hash is stored, so this is the one time that the key is shown. Revoke it in the console.",
  body: z.strictObject({
    name: text.describe("The audit log shows it beside each change."),
    scopes: z.array(z.enum(SCOPES)).describe("One or more. They cannot be changed later."),
  }),
  status: 201,
  answer: z
    .object({ id: z.string(), key: z.string().optional().describe("A replay lacks it.") })
    .meta({ id: "ServiceKey" }),
  errors: ["limit_reached"],
  handle: (request) =>
    createServiceKey(request.runtime, request.caller, request.body, (tx, id) => remember(request, tx, { id })),
});
