import { Unzip, UnzipInflate } from "fflate";
import { SaxesParser } from "saxes";
import { InputError, refuse } from "../problems.js";
import { LIMITS, megabytes, TOO_DEEP } from "../read/limits.js";

export const DAMAGED = "this is not a workbook, or it is damaged. Open it, and save it again as .xlsx or .csv.";

/** Small, so that unpacking stops soon after the limit whatever sizes the archive claims. */
const STEP = 4096;

/** The XML files in a workbook, by their names in lower case. */
export function unpack(bytes: Uint8Array, file: string): Map<string, string> {
  if (bytes[0] === 0xd0 && bytes[1] === 0xcf) {
    refuse({ file }, "this workbook has a password, or the old .xls format. Save it as .xlsx with no password.");
  }
  const parts = new Map<string, string>();
  let total = 0;
  const check = (size: number): void => {
    if (size <= LIMITS.workbookBytes) return;
    const limit = megabytes(LIMITS.workbookBytes);
    refuse({ file }, `the workbook unpacks to more than ${limit}, which is the limit. Copy its tags to a new one.`);
  };
  let unfinished = 0;
  const archive = new Unzip((entry) => {
    check(total + (entry.originalSize ?? 0));
    if (!/\.(xml|rels)$/i.test(entry.name)) return;
    const chunks: Uint8Array[] = [];
    unfinished++;
    entry.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      total += chunk.length;
      check(total);
      chunks.push(chunk);
      if (!isLast) return;
      unfinished--;
      parts.set(entry.name.replaceAll("\\", "/").toLowerCase(), Buffer.concat(chunks).toString());
    };
    entry.start();
  });
  archive.register(UnzipInflate);
  try {
    for (let start = 0; start < bytes.length; start += STEP) {
      archive.push(bytes.subarray(start, start + STEP), start + STEP >= bytes.length);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    refuse({ file }, DAMAGED);
  }
  return unfinished ? refuse({ file }, DAMAGED) : parts;
}

export type Attributes = Record<string, string | undefined>;

/** By an element's name without its prefix: what to do when it ends. `parent` is the name of the one around it. */
export type Handlers = Record<string, (attributes: Attributes, text: string, parent?: string) => void>;

export function readXml(xml: string | undefined, file: string, handlers: Handlers): void {
  if (!xml) return;
  const parser = new SaxesParser({ position: false });
  const names: string[] = [];
  let text = "";
  const addText = (more: string): void => {
    text += more;
  };
  parser.on("error", () => refuse({ file }, DAMAGED));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name }) => {
    text = "";
    if (names.push(name.slice(name.indexOf(":") + 1)) > LIMITS.depth) refuse({ file }, TOO_DEEP);
  });
  parser.on("closetag", ({ attributes }) => {
    const name = names.pop() ?? "";
    if (Object.hasOwn(handlers, name)) handlers[name]?.(attributes as Attributes, text, names.at(-1));
  });
  parser.write(xml).close();
}
