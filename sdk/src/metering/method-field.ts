// The gateway uses this file too, so that both find the same fields.

/** Goes through a body piece by piece, in bounded memory, and says whether it has met a `_method` field. */
export type FieldFinder = (chunk: Uint8Array) => boolean;

// PHP drops the spaces before a name, reads "." as "_", and ends a name at a bracket or a NUL.
const LETTERS = [..."method"].map((letter) => `(?:${letter}|%${hexOf(letter)}|%${hexOf(letter.toUpperCase())})`);
const FORM_FIELD = new RegExp(`[&;](?:[+ ]|%20)*(?:[_.]|%5f|%2e)${LETTERS.join("")}(?:[+ ]|%20)*(?:[=[]|%5b|%00)`, "i");
const PART_NAME = /[;:]name\*?0?\*?=(?:[\w-]*''?)?(?:[_.]|%5f)method(?![\w.-])/i;
/** Longer than `_method` with every letter escaped. */
const MAX_NAME_BYTES = 48;
const MAX_PART_HEAD_BYTES = 16 * 1024;
const [LF, CR] = [0x0a, 0x0d];
const [QUOTE, COLON, BACKSLASH, OPEN_OBJECT, CLOSE_OBJECT] = [0x22, 0x3a, 0x5c, 0x7b, 0x7d];

/** Null for a type of body that no framework takes a method from. */
export function methodFieldFinder(contentType = ""): FieldFinder | null {
  if (/[/+]json/i.test(contentType)) return inJson();
  const multipart = /multipart\//i.test(contentType);
  const boundaries = multipart ? [...contentType.matchAll(/boundary\s*=\s*(?:"([^"]+)"|([^\s;,]+))/gi)] : [];
  const finders = boundaries.slice(0, 4).map(([, quoted, bare]) => inParts(`--${quoted ?? bare}`));
  if (finders.length > 0) return (chunk) => finders.some((find) => find(chunk));
  // Rack reads a body as a form if it has no type, or no boundary.
  return multipart || /^$|x-www-form-urlencoded/i.test(contentType) ? inForm() : null;
}

/** `fields` is a query, or a whole URL-encoded body. */
export function hasMethodField(fields: string): boolean {
  return FORM_FIELD.test(`&${fields}`);
}

function inForm(): FieldFinder {
  let unfinished = "&";
  return (chunk) => {
    const text = unfinished + bufferOf(chunk).toString("latin1");
    const start = Math.max(text.lastIndexOf("&"), text.lastIndexOf(";"));
    const name = start < 0 || text.includes("=", start) ? "" : text.slice(start).replace(/(?:[+ ]|%20)+/g, "+");
    unfinished = name.length > MAX_NAME_BYTES ? "" : name;
    return FORM_FIELD.test(text);
  };
}

/** Only a part's headers are looked at, since a file may hold any text. */
function inParts(delimiter: string): FieldFinder {
  let unfinished: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const bytes = unfinished.length > 0 ? Buffer.concat([unfinished, chunk]) : bufferOf(chunk);
    let from = 0;
    for (let start = bytes.indexOf(delimiter); start >= 0; start = bytes.indexOf(delimiter, from)) {
      const end = endOfHead(bytes, start);
      const head = bytes.subarray(start, end < 0 ? bytes.length : end);
      if (end < 0 && head.length <= MAX_PART_HEAD_BYTES) {
        unfinished = head;
        // With mixed line endings the headers may never seem to end.
        return namesMethod(head.subarray(0, head.lastIndexOf(LF) + 1));
      }
      // Headers too long to keep could hide the name in their rest.
      if (end < 0 || namesMethod(head)) return true;
      from = end;
    }
    unfinished = bytes.subarray(Math.max(from, bytes.length - delimiter.length + 1));
    return false;
  };
}

function namesMethod(head: Buffer): boolean {
  const spaced = head.toString("latin1").replace(/[\s"\\]+/g, " ");
  return PART_NAME.test(spaced.replace(/ ?([;:=]) ?/g, "$1"));
}

/** Where the blank line after a part's headers is, or -1. PHP and Go take a line that ends with no CR. */
function endOfHead(bytes: Buffer, start: number): number {
  const firstLineEnd = bytes.indexOf(LF, start);
  if (firstLineEnd < 0) return -1;
  return bytes.indexOf(bytes[firstLineEnd - 1] === CR ? "\r\n\r\n" : "\n\n", start);
}

/** Only the outermost object names a method. A `_method` further in is the caller's data. */
function inJson(): FieldFinder {
  const state = { depth: 0, inString: false, escaped: false, name: "" };
  return (chunk) => {
    let { depth, inString, escaped, name } = state;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      // UTF-16 has a NUL beside each of these characters.
      if (!byte) continue;
      if (inString) {
        if (byte === QUOTE && !escaped) inString = false;
        else if (depth === 1 && name.length <= MAX_NAME_BYTES) name += String.fromCharCode(byte);
        escaped = byte === BACKSLASH && !escaped;
      } else if (byte === QUOTE) {
        inString = true;
        name = "";
      } else if (byte === OPEN_OBJECT || byte === 0x5b) depth++;
      else if (byte === CLOSE_OBJECT || byte === 0x5d) depth--;
      else if (byte === COLON && depth === 1 && unescaped(name) === "_method") return true;
    }
    Object.assign(state, { depth, inString, escaped, name });
    return false;
  };
}

function unescaped(name: string): string {
  if (!name.includes("\\")) return name;
  return name.replace(/\\u([\da-fA-F]{4})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

function bufferOf(chunk: Uint8Array): Buffer {
  return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
}

function hexOf(letter: string): string {
  return letter.charCodeAt(0).toString(16);
}
