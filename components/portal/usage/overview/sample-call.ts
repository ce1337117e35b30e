import { firstSample } from "@/lib/catalog/describing/sample-request";
import { formatCredits } from "@/lib/kit/format";
import type { Settings } from "@/lib/kit/settings";
import type { AccountView } from "@/lib/ledger/types";

const PLACEHOLDER = "YOUR_KEY";

interface SampleCall {
  curl: string;
  placeholder: string;
  about: string;
}

/** A call that the account's plan allows. Without a gateway, Farebox knows no address but that of its own API. */
export function sampleCall({ gateway, url }: Settings, { catalog, standing }: AccountView): SampleCall | null {
  if (!standing.terms.apiAccess) return null;
  const keyParams = catalog.apiKeyFrom.flatMap((place) => ("path" in place ? [[place.path, PLACEHOLDER]] : []));
  const sample = gateway && firstSample(catalog, standing.terms, { params: Object.fromEntries(keyParams) });
  const header = `-H ${quoted(`X-API-Key: ${PLACEHOLDER}`)}`;
  if (!sample) {
    const about = "This call is free, and gives your balance.";
    return { curl: `curl ${quoted(`${url}/v2/usage`)} \\\n  ${header}`, placeholder: PLACEHOLDER, about };
  }
  const { method, path, body, operation, quote } = sample;
  const lines = [
    `curl ${method === "GET" ? "" : `-X ${method} `}${quoted(gateway.url + path)}`,
    header,
    ...(body === undefined ? [] : [`-H 'Content-Type: application/json'`, `-d ${quoted(JSON.stringify(body))}`]),
  ];
  const price = `${quote.min < quote.max ? "at most " : ""}${formatCredits(quote.max, operation.pool.decimals)}`;
  const about = `This one is “${operation.name}”, and costs ${price} of your ${operation.pool.name}.`;
  return { curl: lines.join(" \\\n  "), placeholder: PLACEHOLDER, about };
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
