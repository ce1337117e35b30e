import { type HeaderRecord, headerOf } from "@/lib/metering/requests/request";

/** CDNs obey these ahead of Cache-Control. */
export const FOR_SHARED_CACHES = /^surrogate-|-cache-control$|^(edge-control|x-accel-expires)$/;

/** A shared cache would serve a keyed answer to anyone, free, and with its customer's balance in it. */
export function privateCacheControl(headers: Readonly<HeaderRecord>): string {
  const directives = headerOf(headers, "cache-control")?.match(/(?:"[^"]*"|[^,])+/g);
  if (!directives) return "private";
  const kept = directives.map((each) => each.trim()).filter((each) => !/^(public|private|s-maxage)\b|^$/i.test(each));
  return ["private", ...kept].join(", ");
}
