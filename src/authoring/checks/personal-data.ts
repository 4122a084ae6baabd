import { read } from "../../data-layer/values.js";
import { isHole, type Piece, type Unknown, writtenOut } from "../../engine/compile/parts.js";
import { inBraces } from "../../manifest/placeholders.js";
import type { Manifest } from "../../manifest/types.js";

const PERSONAL =
  /(^|_)(e_?mail(_?address)?|(tele)?phone(_?number)?|mobile_?number|(first|last|full|given|family|sur)_?name|(user|customer)_name|street|(postal|home|billing|shipping)_address|post(al)?_?code|birth_?(date|day)|date_of_birth|dob|ssn|iban|passw(or)?d|(credit_?)?card_?number|credit_?card)$/;
const HASHED = /hash|sha_?(1|256)|md5/;

function isPersonalName(name: string): boolean {
  const words = name
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .replace(/[.\s-]/g, "_")
    .toLowerCase();
  return PERSONAL.test(words) && !HASHED.test(words) && !/(^|_)(has|is)_[a-z]+$/.test(words);
}

function isPersonal({ variables }: Manifest, { source, path = "", fromVisitor }: Unknown): boolean {
  const isVariable = source === "var";
  if ((isVariable && !fromVisitor) || HASHED.test(path.toLowerCase())) return false;
  return isPersonalName(path) || (isVariable && isPersonalName(`${read(variables, [path, "path"]) ?? ""}`));
}

/** What in an address looks like personal data, judged by its name or by the name of its query parameter. */
export function personalDataIn(manifest: Manifest, parts: Piece[]): string[] {
  const isUnderPersonalKey = ({ name }: Unknown, index: number): boolean => {
    const [, key = ""] = /[?&;]([\w.-]{1,40})=$/.exec(writtenOut(parts.slice(0, index))) ?? [];
    return isPersonalName(key) && !HASHED.test(name.toLowerCase());
  };
  const placeholders = parts.flatMap((part, index) =>
    isHole(part) && (isPersonal(manifest, part) || isUnderPersonalKey(part, index)) ? inBraces(part.name) : [],
  );
  const [, email] = /[?&][\w.-]{1,40}=([\w.+-]{1,64}(?:@|%40)[\w-]+\.[a-z]{2,})/i.exec(writtenOut(parts)) ?? [];
  return [...new Set(placeholders), ...(email ? [`"${email}"`] : [])];
}
