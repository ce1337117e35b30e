import { type Actor, recordAudit } from "@/lib/audit";
import { invalidRequest } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { checkedText } from "@/lib/kit/text";
import type { Runtime } from "@/lib/runtime";
import { ensureCustomer } from "./apply/apply";
import { readFacts } from "./apply/converge";
import { withLease } from "./lease";
import { type InvoiceDetails, sendInvoiceDetails } from "./stripe/invoice-details";

const REGIONS = new Intl.DisplayNames("en-US", { type: "region", fallback: "none" });
/** Regions that Intl names and that are no countries. */
const NOT_COUNTRIES = new Set("CP CQ DG EA EU EZ IC QO UN XA XB ZZ".split(" "));
const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];

/** Each country's name by its code, in the order of the names. Codes that have been replaced are left out. */
export const COUNTRIES: ReadonlyMap<string, string> = new Map(
  LETTERS.flatMap((first) => LETTERS.map((second) => first + second))
    .filter((code) => !NOT_COUNTRIES.has(code) && new Intl.Locale(`und-${code}`).region === code)
    .flatMap((code): [string, string][] => (REGIONS.of(code) ? [[code, REGIONS.of(code) ?? code]] : []))
    .sort(([, a], [, b]) => a.localeCompare(b, "en-US")),
);

export async function readInvoiceDetails({ prisma }: Kit, accountId: string): Promise<InvoiceDetails | null> {
  const row = await prisma.invoiceDetails.findUnique({ where: { accountId } });
  return row && (row.details as unknown as InvoiceDetails);
}

/** Stores the details once Stripe has taken them. Invoices that Stripe has already issued keep what they had. */
export async function setInvoiceDetails(
  runtime: Runtime,
  actor: Actor,
  accountId: string,
  given: InvoiceDetails,
): Promise<void> {
  const details = checked(given);
  const { invoiceDetails } = runtime.prisma;
  const store = async (stripeTaxId?: string | null): Promise<void> => {
    const data = { details: { ...details }, stripeTaxId };
    await runtime.prisma.$transaction(async (tx) => {
      await tx.invoiceDetails.upsert({ where: { accountId }, create: { accountId, ...data }, update: data });
      const summary = "Changed the invoice details";
      await recordAudit(tx, actor, runtime.clock.now(), { action: "payment.invoice_details_set", summary, accountId });
    });
  };
  if (!runtime.settings.stripe) return store();
  await withLease(runtime, accountId, async (lease) => {
    const customerId = await ensureCustomer(lease, await readFacts(lease));
    const before = await invoiceDetails.findUnique({ where: { accountId } });
    await store(await sendInvoiceDetails(lease.stripe, customerId, details, before?.stripeTaxId ?? null));
  });
}

function checked(given: InvoiceDetails): InvoiceDetails {
  const optional = (parameter: string, text: string): string => (text.trim() ? checkedText(parameter, text) : "");
  const place = {
    line1: optional("line1", given.line1),
    line2: optional("line2", given.line2),
    postalCode: optional("postal_code", given.postalCode),
    city: optional("city", given.city),
    state: optional("state", given.state),
    taxId: optional("tax_id", given.taxId),
  };
  const { country } = given;
  if (country ? !COUNTRIES.has(country) : Object.values(place).some(Boolean)) {
    throw invalidRequest("country", "Choose the country of this address or tax id.");
  }
  return { name: checkedText("name", given.name), ...place, country };
}

/** The lines of an address, as on an envelope. */
export function addressLines({ line1, line2, postalCode, city, state, country }: InvoiceDetails): string[] {
  return [line1, line2, [city, state, postalCode].filter(Boolean).join(", "), COUNTRIES.get(country) ?? ""].filter(
    Boolean,
  );
}
