import { domainToASCII } from "node:url";

/** In lower case, and with an international domain in the ASCII form in which a browser's email field sends it. */
export function storedAddress(address: string): string {
  return address
    .replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
    .replace(/(?<=@)[^@]*$/, (domain) =>
      /^[\w.-]*$|[^\w.\-\u0080-\uffff]/.test(domain) ? domain : domainToASCII(domain),
    );
}
