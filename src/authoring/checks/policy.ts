import { isPlain } from "../../data-layer/values.js";
import type { Context } from "../../engine/compile/context.js";
import { settlesOrigin } from "../../engine/compile/values.js";
import { toText } from "../../engine/text.js";
import type { Place } from "../../manifest/error.js";
import { ownCodeIn } from "../modules.js";
import type { WrittenPolicy } from "../policies.js";
import type { Checking } from "./checking.js";
import { purposesOf } from "./consent.js";
import { variableIn, withKnown } from "./known.js";

const nameOf = ({ file, locate }: WrittenPolicy): string => (file ? `the policy in ${locate([]).file}` : "the policy");

/** Relative addresses lead to the site itself, which this name stands for. */
const OWN_SITE = "own-site.invalid";
/** Most addresses that tables in a host may make of one. */
const MOST_CHOICES = 5000;

function hostOf(address: string): string | undefined {
  const base = `https://${OWN_SITE}`;
  // "https:host" is relative on an HTTPS page only, so it is judged as a whole address.
  const url = URL.canParse(address)
    ? new URL(address)
    : URL.canParse(address, base)
      ? new URL(address, base)
      : undefined;
  return url && (url.hostname.replace(/\.$/, "") || OWN_SITE);
}

/** Every host that an address can have, or the placeholder that leaves it open. */
function hostsOf(context: Context, address: string): { hosts: string[]; open?: string } {
  const hosts = new Set<string>();
  const choices = [address];
  for (const choice of choices) {
    const found = /\{\{([^{}]*)\}\}/.exec(choice);
    const [hole, name] = [found?.[0], found?.[1]?.trim() ?? ""];
    const start = choice.slice(0, found?.index);
    if (!hole || settlesOrigin(start) || (start === "" && name === "page.path")) {
      hosts.add(hostOf(start) ?? start);
      continue;
    }
    const { table, default: fallback } = (name.startsWith("var.") && variableIn(context, name.slice(4))) || {};
    const values = Array.isArray(table) ? table.map(({ value }) => value) : isPlain(table) ? Object.values(table) : [];
    if (!values.length || values.some((value) => /\$\d/.test(toText(value))) || choices.length > MOST_CHOICES) {
      return { hosts: [], open: hole };
    }
    for (const value of new Set(fallback === undefined ? values : [...values, fallback])) {
      choices.push(choice.replace(hole, () => toText(withKnown(context, value))));
    }
  }
  return { hosts: [...hosts].filter((host) => host !== OWN_SITE) };
}

function allows(entry: string, host: string): boolean {
  const isWide = /^(\w+:\/\/)?\*\./.test(entry);
  const allowed = hostOf(`https://${entry.replace(/^(\w+:\/\/)?(\*\.)?/, "")}`);
  return isWide ? host.endsWith(`.${allowed}`) : host === allowed;
}

export function checkHost({ policies, report }: Checking, context: Context, address: string, place: Place): void {
  for (const policy of policies) {
    const { allowedHosts } = policy.rules;
    if (!allowedHosts) continue;
    const { hosts, open } = hostsOf(context, address);
    if (open) {
      const mend = "Write the host out, or take it from {{env.NAME}} or a lookup table.";
      report("error", place, `${open} leaves the host open, and ${nameOf(policy)} allows only some. ${mend}`);
    }
    for (const host of hosts.filter((each) => !allowedHosts.some((entry) => allows(entry, each)))) {
      const mend = `Use one of its "allowedHosts" (${allowedHosts.slice(0, 10).join(", ") || "none"}), or ask its owner to add this one.`;
      report("error", place, `${nameOf(policy)} does not allow the host ${host}. ${mend}`, host);
    }
  }
}

export function refuseCustomCode({ policies, report }: Checking, place: Place, what: string): void {
  const policy = policies.find(({ rules }) => rules.customCode === false);
  if (policy)
    report("error", place, `${nameOf(policy)} allows no custom code, and ${what}. Use a built-in in its place.`);
}

/** The rules of the policies that are the same in every environment. */
export function checkPolicies(checking: Checking): void {
  const { manifest, loaded, policies, report, hasError } = checking;
  const isPaused = ([key, index]: Place): boolean => key === "tags" && !!manifest.tags[index as number]?.paused;
  const own = policies.length ? ownCodeIn(manifest) : [];
  for (const { key, place } of own) {
    if (!isPaused(place)) refuseCustomCode(checking, place, `this "${key}" is code of your own`);
  }
  // A function among the params brings its module along too.
  const [inline] = own.length ? [] : loaded.inline.values();
  if (inline)
    refuseCustomCode(
      checking,
      inline.place.map((key) => (/^\d+$/.test(`${key}`) ? Number(key) : key)),
      "this is a function",
    );

  for (const policy of policies.filter(({ rules }) => rules.requireConsent)) {
    const exempt = new Set(policy.rules.consentExempt?.map(String));
    manifest.tags.forEach((tag, index) => {
      const isUnknown = hasError(["tags", index, "template"]) || hasError(["tags", index, "consent"]);
      if (tag.paused || isUnknown || purposesOf(tag).length || exempt.has(String(tag.id))) return;
      const mend = `Add one, such as consent: [analytics_storage], or ask the policy's owner to list the tag in "consentExempt".`;
      const place = ["tags", index, tag.consent ? "consent" : "id"];
      report("error", place, `${nameOf(policy)} requires consent, and this tag names no purpose. ${mend}`);
    });
  }
}
