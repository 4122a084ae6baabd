/** Code may use `google_tag_manager` for its container's data layer and to end a tag's HTML. The rest is Google's own. */

const INTERNALS =
  /google_tag_manager\b(?!\s*(\[|\)|&&|\|\||\?|[!=]=|;|,|["']))|google_tag_manager\s*\[\s*["'](?!GTM-)|\]\s*\.\s*(macro|callback|bootstrap)\b/;

export const usesGoogleInternals = (code: string): boolean =>
  code.includes("google_tag_manager") && INTERNALS.test(code);

/** It completes a sentence about a tag or a variable. */
export const USES_INTERNALS = "uses the inside of Google Tag Manager, which is no longer on the page.";
