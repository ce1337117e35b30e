import { expect, test } from "vitest";
import { apply } from "./apply";

const entry = (kind, cents) => ({ kind, cents, taxCents: 0n });
const payment = { id: "pay_1", status: "paid", money: [entry("payment", 5000n), entry("refund", 1000n)] };

test.each([
  [{ do: "give_back", payment, key: "k", cents: 4001n, to: "card" }, "A refund would exceed its payment"],
  [{ do: "pay", payment, invoiceId: "in_1", cardId: "pm_1" }, "A settled payment would be charged"],
  [{ do: "record", writes: { payment, money: [entry("payment", 5000n)] } }, "A payment would be recorded twice"],
])("a step that breaks an invariant fails before Stripe or the database is reached: %#", async (step, message) => {
  await expect(apply({}, { payments: [payment] }, step)).rejects.toThrow(message);
});
