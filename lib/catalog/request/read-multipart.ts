import busboy from "busboy";
import { type FareboxError, invalidRequest, messageOf } from "@/lib/kit/errors";
import { MAX_PARAMETERS } from "../limits";
import { type FormField, toField, tooManyParameters } from "./read-fields";

function malformed(problem: string): FareboxError {
  return invalidRequest("body", `The multipart body cannot be read: ${problem}. Send it as an HTTP library writes it.`);
}

/** The fields of a multipart body. Files are measured but not kept. */
export async function parseMultipart(bytes: Uint8Array, contentType: string, boundary: string): Promise<FormField[]> {
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const expected = countParts(body, boundary);
  const parts: [name: string | undefined, text: string | null | undefined, file?: { bytes: number }][] = [];
  try {
    await new Promise((resolve, reject) => {
      busboy({ headers: { "content-type": contentType }, defParamCharset: "utf8", limits: { fieldSize: body.length } })
        .on("field", (name, text) => parts.push([name, text]))
        .on("file", (name, stream) => {
          const file = { bytes: 0 };
          parts.push([name, null, file]);
          stream.on("error", reject).on("data", (chunk: Buffer) => {
            file.bytes += chunk.length;
          });
        })
        .on("error", reject)
        .on("close", resolve)
        .end(body);
    });
  } catch (error) {
    throw malformed(messageOf(error).toLowerCase());
  }
  // Busboy skips a part that it cannot read, where another parser might not.
  if (parts.length !== expected) throw malformed("a part is not a form field");
  return parts.map(([name, text, file]) => {
    if (name === undefined || text === undefined) throw malformed("a part has no name, or an unknown charset");
    return { ...toField(name, text), ...file };
  });
}

/** Counts the parts, and refuses the headers that parsers disagree on. */
function countParts(body: Buffer, boundary: string): number {
  if (boundary === "") throw malformed("its Content-Type has no boundary");
  const delimiter = `--${boundary}`;
  const starts: number[] = [];
  for (let at = body.indexOf(delimiter); at >= 0; at = body.indexOf(delimiter, at + delimiter.length)) {
    if (starts.push(at + delimiter.length) > MAX_PARAMETERS + 1) throw tooManyParameters();
  }
  for (const start of starts.slice(0, -1)) {
    const [headers = ""] = body.toString("latin1", start, start + 16_384).split("\r\n\r\n", 1);
    const unquoted = headers.replace(/"[^"\r\n]*"/g, '""');
    if (
      unquoted.match(/content-disposition/gi)?.length !== 1 ||
      unquoted.match(/;\s*name\b/gi)?.length !== 1 ||
      /;\s*name\*/i.test(unquoted)
    ) {
      throw malformed("each part needs one Content-Disposition with one plain name");
    }
    if (/content-transfer-encoding:(?!\s*(7bit|8bit|binary)\b)/i.test(unquoted))
      throw malformed("a part has a Content-Transfer-Encoding");
    if (!/filename/i.test(unquoted) && /charset=(?!"?(utf-?8|us-ascii|iso-8859-1)\b)/i.test(headers))
      throw malformed("a text field is not in UTF-8");
  }
  return starts.length - 1;
}
