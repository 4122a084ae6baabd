import { escapeBraces, startsWithBraces } from "../../manifest/placeholders.js";
import { Unsupported } from "../findings.js";
import type { Settings } from "../settings.js";
import type { Action, TagType } from "./action.js";

function markupOf(settings: Settings): string {
  settings.ignore("supportDocumentWrite", "useIframe");
  const html = settings.raw("html")?.replace(/\r\n?/g, "\n");
  if (!html?.trim()) throw new Unsupported("its HTML is empty");
  return html;
}

/** For HTML that `check` refused with its variables in: they stay as text, for the analyst to mend. */
export const literalHtml = (settings: Settings): Action => ({
  template: "html",
  params: { html: escapeBraces(markupOf(settings)) },
});

export const customHtml: TagType = (settings) => {
  const { findings, variables } = settings;
  const written = markupOf(settings);
  const testsForMissing = /["']undefined["']/.test(written);
  if (written.includes("google_tag_manager")) {
    findings.pause("It uses the inside of Google Tag Manager, which is no longer on the page.");
  }
  const html = settings.convert(written, (reference, before, after) => {
    const { name, placeholder, constant, isPresent, isLive, isUndefined } = reference;
    // More often than a mistake, this is the markup of some other template language.
    if (isUndefined) return `\\{{${name}}}`;
    const isQuoted = /["']$/.test(before) && /^["']/.test(after);
    findings.absorb(reference.findings, true);
    if (!isQuoted && (isLive || after.startsWith("("))) {
      findings.pause(
        `{{${name}}} is an element or a function, and HTML is given plain data only. Move the code to a handler.`,
      );
    }
    // A constant would be written in as code, and a missing value would be empty.
    const needsText = constant !== undefined || (isQuoted && testsForMissing && !isPresent);
    return needsText ? variables.asText(reference) : placeholder;
  });
  return { template: "html", params: { html } };
};

export const customImage: TagType = (settings) => {
  const { variables } = settings;
  let start = "";
  const url = settings.essential("url", (reference, before) => {
    const { constant, placeholder } = reference;
    const needsEncoding =
      /[?#]/.test(start + before) && constant !== undefined && constant !== encodeURIComponent(constant);
    start += before + (constant ?? "");
    return needsEncoding ? variables.asText(reference) : placeholder;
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
