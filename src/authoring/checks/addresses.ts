import type { DefaultTreeAdapterTypes as Tree } from "parse5";
import type { Place } from "../../manifest/error.js";
import type { Tag } from "../../manifest/types.js";
import { definitionNamed } from "../schema/definition.js";
import { TEMPLATES } from "../schema/index.js";

/** An address that a tag contacts, with its placeholders, and the place in the tag that leads to it. */
export type Address = [text: string, place: Place];

/** What a tag does to the outside, as far as its params tell. */
export interface Reach {
  addresses: Address[];
  /** Whether its HTML runs code. */
  hasScript: boolean;
}

export type ParseHtml = (html: string) => Tree.DocumentFragment;

const LOADS = /^(src|srcset|imagesrcset|href|action|formaction|poster|data|ping|background)$/;

/** In code and CSS, whatever looks like the start of a whole address. */
const addressesInText = (text: string): string[] =>
  Array.from(
    text.replaceAll("\\/", "/").matchAll(/(?:\b(?:https?|wss?):|(?<=["'`(]))\/\/[^\s"'`)<>]+/gi),
    ([found]) => found,
  );

function reachOfHtml(html: string, parse: ParseHtml): { texts: string[]; hasScript: boolean } {
  const texts: string[] = [];
  let hasScript = false;
  const nodes: Tree.Node[] = [parse(html)];
  for (const node of nodes) {
    if ("childNodes" in node) for (const child of node.childNodes) nodes.push(child);
    if ("content" in node) nodes.push(node.content);
    if (!("attrs" in node)) continue;
    const isData = node.attrs.some(({ name, value }) => name === "type" && /^application\/(ld\+)?json$/i.test(value));
    const isScript = node.tagName === "script" && !isData;
    hasScript ||= isScript;
    if (isScript || node.tagName === "style") {
      texts.push(...node.childNodes.flatMap((child) => ("value" in child ? addressesInText(child.value) : [])));
    }
    for (const { name, value } of node.attrs) {
      const isCode =
        /^(on|srcdoc$)/.test(name) ||
        (LOADS.test(name) && /^(javascript:|data:(?!image\/))/i.test(value.replace(/[^!-~]/g, "")));
      hasScript ||= isCode;
      if (isCode || name === "style" || (name === "content" && /url\s*=/i.test(value)))
        texts.push(...addressesInText(value));
      else if (name.endsWith("srcset") || name === "ping") texts.push(...value.split(/\s*,\s+|\s+|,(?=https?:|\/\/)/));
      // A link contacts nobody until the visitor follows it.
      else if (LOADS.test(name) && !(name === "href" && /^(a|area)$/.test(node.tagName))) texts.push(value);
    }
  }
  return { texts, hasScript };
}

/** `fill` writes in what is known before a visit: constants, and the environment's values. */
export function reachOf(tag: Tag, fill: (value: unknown) => unknown, parse?: ParseHtml): Reach {
  const params = Object.fromEntries(Object.entries(tag.params ?? {}).map(([key, value]) => [key, fill(value)]));
  const { html, css, url } = params;
  if (tag.template === "html" && typeof html === "string" && parse) {
    const { texts, hasScript } = reachOfHtml(html, parse);
    return { addresses: texts.map((text) => [text, ["params", "html"]]), hasScript };
  }
  const template = definitionNamed(TEMPLATES, tag.template);
  const found = tag.template === "style" ? addressesInText(String(css)) : (template?.addresses?.(params) ?? [url]);
  const addresses = found
    .filter((text) => typeof text === "string")
    .map((text): Address => {
      const key = Object.keys(params).find((name) => typeof params[name] === "string" && params[name].includes(text));
      return [text, key ? ["params", key] : ["template"]];
    });
  return { addresses, hasScript: false };
}
