import type { Context } from "../../engine/compile/context.js";
import type { Placeholder } from "../../manifest/placeholders.js";
import { variableIn } from "./known.js";
import { placeholdersIn } from "./references.js";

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

function isPersonal(context: Context, { source, path }: Placeholder): boolean {
  const variable = source === "var" ? variableIn(context, path) : undefined;
  if (!variable) return source !== "env" && isPersonalName(path);
  if (/^(lookup|bucket)$/.test(variable.type) || HASHED.test(path.toLowerCase())) return false;
  return isPersonalName(path) || isPersonalName(variable.path ?? "");
}

/** What in an address looks like personal data, judged by its name. */
export function personalDataIn(context: Context, address: string): string[] {
  const named = placeholdersIn(address).filter((placeholder) => isPersonal(context, placeholder));
  const keyed = Array.from(address.matchAll(/[?&;]([\w.-]{1,40})=\{\{([^{}]*)\}\}/g)).filter(
    ([, key = "", name = ""]) => isPersonalName(key) && !HASHED.test(name.toLowerCase()),
  );
  const [, email] = /[?&][\w.-]{1,40}=([\w.+-]{1,64}(?:@|%40)[\w-]+\.[a-z]{2,})/i.exec(address) ?? [];
  const placeholders = [
    ...named.map(({ source, path }) => `${source}.${path}`),
    ...keyed.map(([, , name]) => name?.trim()),
  ];
  return [...new Set(placeholders)].map((name) => `{{${name}}}`).concat(email ? `"${email}"` : []);
}
