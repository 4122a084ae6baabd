import { escapeBraces, startsWithBraces } from "../../manifest/placeholders.js";
import { Unsupported } from "../findings.js";
import { USES_INTERNALS, usesGoogleInternals } from "../internals.js";
import type { Settings } from "../settings.js";
import { isHtmlId } from "../variables/built-ins.js";
import type { Action, TagType } from "./action.js";

function markupOf(settings: Settings): string {
  // No other setting changes what Google does with the HTML.
  settings.ignore(...settings.unread());
  const html = settings.raw("html")?.replace(/\r\n?/g, "\n");
  if (!html?.trim()) throw new Unsupported("its HTML is empty");
  return html;
}

/** For HTML that `check` refused with its variables in: they stay as text, for the analyst to mend. */
export const literalHtml = (settings: Settings): Action => ({
  template: "html",
  params: { html: escapeBraces(markupOf(settings)) },
});

export const customHtml: TagType = (settings, id) => {
  const { findings, variables } = settings;
  const written = markupOf(settings);
  if (usesGoogleInternals(written)) findings.pause(`It ${USES_INTERNALS}`);
  const html = variables.rewrite(written, (name, before) => {
    if (isHtmlId(variables.container, name)) return /["']$/.test(before) ? id : JSON.stringify(id);
    const reference = variables.named(name);
    // More often than a mistake, an unknown name is the markup of some other template language.
    findings.absorb(reference.findings, !reference.isUndefined);
    return reference.isUndefined ? `\\{{${name}}}` : reference.placeholder;
  });
  return { template: "html", params: { html } };
};

export const customImage: TagType = (settings) => {
  const { variables } = settings;
  let start = "";
  const url = settings.essential("url", ({ constant, placeholder }, before) => {
    start += before + (constant ?? "");
    return placeholder;
  });
  const key = settings.known("cacheBusterQueryParam") ?? "gtmcb";
  if (!settings.flag("useCacheBuster")) return { template: "pixel", params: { url, image: true } };
  const hasQuery = (start + url).includes("?");
  if (!hasQuery && !start && startsWithBraces(url)) {
    settings.findings.differs(
      `The cache buster is added after a "?", also when the variable's address has one already.`,
    );
  }
  const buster = `${hasQuery ? "&" : "?"}${encodeURIComponent(key)}=${variables.named("Random Number").placeholder}`;
  return { template: "pixel", params: { url: url + buster, image: true } };
};
