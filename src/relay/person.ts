import { isBranch } from "../data-layer/values.js";
import { escapePattern } from "../manifest/match.js";
import { RelayError } from "./errors.js";
import { sha256 } from "./hashing.js";

/** An id this long cannot be mistaken for anything else, wherever it stands. */
const UNMISTAKABLE = 16;
/** Where a shorter one counts, by the path of its field in lower case and without `_` or `-`. */
const ID_FIELD = /^(request\.)?cookies\.|(^|\.)(uid|(visitor|user|customer|client|member|external)\.?id)$/;

/** An address inside an address may be encoded more than once. */
function decoded(text: string): string {
  const plain = text.replace(/(%[\da-f]{2})+/gi, (part) => Buffer.from(part.replaceAll("%", ""), "hex").toString());
  return plain === text || !plain.includes("%") ? plain : decoded(plain.replace(/%(25)+/g, "%"));
}

/** Each value and key of a JSON value, with the path of its field. Lists are no part of a path. */
function* textsOf(node: unknown, path: string): Iterable<[text: string, path: string]> {
  if (typeof node === "string" || typeof node === "number") yield [`${node}`, path];
  else if (Array.isArray(node)) for (const item of node) yield* textsOf(item, path);
  else if (isBranch(node)) {
    for (const [key, child] of Object.entries(node)) {
      yield [key, ""];
      yield* textsOf(child, path ? `${path}.${key}` : key);
    }
  }
}

/** Tells whether a text in a field names the person. */
function finderOf(given: string): (text: string, path: string) => boolean {
  const who = given.trim();
  if (!who) throw new RelayError("Name the person by an email address or a visitor id.");
  // What `relay.hash`, and a site that hashes for a vendor, make of it.
  const hash = sha256(who.toLowerCase());
  const isEmail = who.includes("@");
  // It must stand alone: ann@shop.example is neither jo.ann@shop.example nor ann@shop.example.org.
  const alone = isEmail
    ? RegExp(`(?<![\\p{L}\\d_+-]|[\\p{L}\\d][.'])${escapePattern(who)}(?![\\p{L}\\d]|[.-][\\p{L}\\d])`, "iu")
    : RegExp(`(?<![\\w-])${escapePattern(who)}(?![\\w-])`, "i");
  const anywhere = RegExp(hash, "i");

  if (isEmail || who.length >= UNMISTAKABLE) {
    return (text) => [text, decoded(text)].some((form) => alone.test(form) || anywhere.test(form));
  }
  return (text, path) => (text === who || text === hash) && ID_FIELD.test(path.toLowerCase().replace(/[_-]/g, ""));
}

/** Tells whether a stored event, or the reason of its dead letter, is about any of these addresses or visitor ids. */
export function isAbout(names: string[]): (event: string, reason?: string) => boolean {
  const finders = names.map(finderOf);
  return (event, reason = "") => {
    for (const [text, path] of textsOf([JSON.parse(event), reason], "")) {
      if (finders.some((finds) => finds(text, path))) return true;
    }
    return false;
  };
}
