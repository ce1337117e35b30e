import type Stripe from "stripe";
import { invalidRequest, isFareboxError } from "@/lib/kit/errors";
import type { Kit } from "@/lib/kit/kit";
import { failureOf, hasCode, type StripeApi, stripeApi } from "./client";

/** Who invoices and statements are made out to. A part that was left out is "". */
export interface InvoiceDetails {
  name: string;
  line1: string;
  line2: string;
  postalCode: string;
  city: string;
  state: string;
  /** Two capital letters, such as "DE". */
  country: string;
  taxId: string;
}

type TaxIdType = Stripe.CustomerCreateTaxIdParams.Type;

const EU = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK".split(" ");
/** The kind of tax id that a business in each other country has. Stripe's names start with the country's code. */
const TAX_ID_TYPES = `ad_nrt ae_trn al_tin am_tin ao_tin ar_cuit au_abn aw_tin az_tin ba_tin bb_tin bd_bin bf_ifu bh_vat
  bj_ifu bo_tin br_cnpj bs_tin by_tin ca_gst_hst cd_nif ch_vat cl_tin cm_niu cn_tin co_nit cr_tin cv_nif do_rcn ec_ruc
  eg_tin et_tin gb_vat ge_vat gn_nif hk_br id_npwp il_vat in_gst is_vat jp_trn ke_pin kg_tin kh_tin kr_brn kz_bin la_tin
  li_vat ma_vat md_vat me_pib mk_vat mr_nif mx_rfc my_sst ng_tin no_vat np_pan nz_gst om_vat pe_ruc ph_tin rs_pib ru_inn
  sa_vat sg_gst sn_ninea sr_fin sv_nit th_vat tj_tin tr_tin tw_vat tz_vat ua_vat ug_tin us_ein uy_ruc uz_tin ve_rif vn_tin
  za_vat zm_tin zw_tin`.split(/\s+/) as TaxIdType[];

/** Gives the id of the tax id that Farebox has added. The tax id goes first, so that a refused one changes nothing. */
export async function sendInvoiceDetails(
  stripe: StripeApi,
  customerId: string,
  details: InvoiceDetails,
  addedBefore: string | null,
): Promise<string | null> {
  const { name, line1, line2, postalCode, city, state, country, taxId } = details;
  const { data: known } = await stripe.customers.listTaxIds(customerId, { limit: 100 });
  const same = known.find(({ value }) => bare(value) === bare(taxId));
  const added = taxId && !same ? await addTaxId(stripe, customerId, details) : null;
  const address = { line1, line2, postal_code: postalCode, city, state, country };
  await stripe.customers.update(customerId, { name, address: country ? address : "" });
  if (same && same.id === addedBefore) return addedBefore;
  if (addedBefore && known.some(({ id }) => id === addedBefore)) await stripe.taxIds.del(addedBefore);
  return added;
}

/** Gives a new customer the details that were saved while payments were off, or for a customer who has been deleted. */
export async function resendInvoiceDetails(kit: Kit, accountId: string, customerId: string): Promise<void> {
  const row = await kit.prisma.invoiceDetails.findUnique({ where: { accountId } });
  if (!row) return;
  const details = row.details as unknown as InvoiceDetails;
  const send = (taxId: string): Promise<string | null> =>
    sendInvoiceDetails(stripeApi(kit), customerId, { ...details, taxId }, null);
  // A tax id that Stripe has never checked must not stop the purchase that needs this customer.
  const stripeTaxId = await send(details.taxId).catch((error: unknown) => {
    if (!isFareboxError(error, "invalid_request")) throw error;
    return send("");
  });
  await kit.prisma.invoiceDetails.update({ where: { accountId }, data: { stripeTaxId } });
}

function bare(taxId: string): string {
  return taxId.replace(/[\s.-]/g, "").toUpperCase();
}

async function addTaxId(stripe: StripeApi, customerId: string, { country, taxId }: InvoiceDetails): Promise<string> {
  const type = EU.includes(country)
    ? "eu_vat"
    : TAX_ID_TYPES.find((each) => each.startsWith(`${country.toLowerCase()}_`));
  if (!type)
    throw invalidRequest(
      "tax_id",
      "Invoices cannot carry a tax id of this country. Put it in the address's second line.",
    );
  try {
    return (await stripe.customers.createTaxId(customerId, { type, value: taxId })).id;
  } catch (error) {
    if (failureOf(error) !== "refused" || !hasCode(error, "tax_id_invalid")) throw error;
    const hint = type === "eu_vat" ? " A VAT number starts with two letters, as in DE123456789." : "";
    throw invalidRequest("tax_id", `This is not a tax id of the chosen country.${hint}`);
  }
}
