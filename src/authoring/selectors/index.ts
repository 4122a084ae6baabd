import { shown, written } from "../suggest.js";
import { type Fault, faultOf } from "./grammar.js";

const straightened = (text: string): string =>
  text
    .replace(/[“”„‘’]/g, '"')
    .replace(/[–—]/g, "-")
    .replaceAll("\u00a0", " ")
    .replace(/[\u200b\ufeff]/g, "");

/** What was pasted in place of a selector, which explains a fault better than the grammar does. */
function pasted(selector: string): Omit<Fault, "isRefused"> | undefined {
  const [, , argument] = /^(?:\$|jQuery|document\.querySelector(?:All)?)\((["'`])(.+)\1\);?$/.exec(selector) ?? [];
  if (argument) return { finding: "this is JavaScript", mended: argument };
  if (/^(\(?\.?\/|xpath)/i.test(selector)) {
    return { finding: "this is XPath or an address", advice: `Write CSS, such as #cart > a or a[href="/cart"].` };
  }
  if (selector.startsWith("<")) return { finding: "this is HTML", advice: "Write CSS, such as button.buy." };
  const [, key, names = ""] = /^(class|id) ?= ?["']?([\w -]+)["']?$/.exec(selector) ?? [];
  if (key) return { finding: "this is an attribute", mended: names.trim().replace(/^| +/g, key === "id" ? "#" : ".") };
}

function diagnose(selector: string): Fault | undefined {
  const fault = faultOf(selector);
  if (/[“”„‘’–—\u00a0\u200b\ufeff]/.test(selector.replace(/"[^"]*"|'[^']*'|\\./g, ""))) {
    const finding = "it holds curly quotes, a long dash or a special space, as pasted text does";
    return { isRefused: !!fault?.isRefused, finding, mended: straightened(selector) };
  }
  return fault?.isRefused ? { ...fault, mended: undefined, ...(pasted(selector.trim()) ?? fault) } : fault;
}

const MOST_MENDS = 8;

/** A selector is advised only once it has no fault left. */
function wholeMend({ mended }: Fault): string | undefined {
  for (let round = 0; mended?.trim() && round < MOST_MENDS; round++) {
    const next = diagnose(mended);
    if (!next) return mended.trim();
    mended = next.mended;
  }
}

/** Why a selector will not do its work, with the mend. */
export function selectorProblem(selector: string): string | undefined {
  const fault = diagnose(selector);
  if (!fault) return;
  const meant = wholeMend(fault);
  const mend = meant ? `Write ${written(meant)}.` : (fault.advice ?? "Write it as CSS.");
  const verdict = fault.isRefused ? "a browser refuses the selector" : "nothing can match a part of the selector";
  return `${verdict} ${shown(selector)}: ${fault.finding}. ${mend}`;
}
