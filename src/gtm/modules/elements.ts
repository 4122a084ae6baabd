/** The modules of variables that read the page's elements. */

const FIND = `const find = (params) => {
  try {
    return "id" in params ? document.getElementById(params.id) : document.querySelector(params.selector);
  } catch {
    return null;
  }
};`;

export const ELEMENT_MODULES = {
  element: `// The text or an attribute of an element: the one that was last clicked, submitted or seen, or one that is named.
${FIND}

const textOf = (element) => (element.innerText || element.textContent || "").trim().replace(/\\u00a0+|\\s{2,}|\\n|\\r\\t/g, " ");

function partOf(element, params) {
  const { attribute } = params;
  if (params.part === "tagName") return element.tagName;
  if (!attribute) return textOf(element);
  if (attribute === "value" && "value" in element) return element.value;
  if (attribute === "checked" && !("element" in params) && /^(radio|checkbox)$/.test(element.type)) return element.checked;
  return element.getAttribute?.(attribute) ?? null;
}

export default ({ params }) => {
  if ("element" in params) {
    const { element } = params;
    return (element && partOf(element, params)) || params.fallback || ("attribute" in params ? "" : params.fallback);
  }
  // A DOM Element variable is always text: with no such element or attribute, it is the word "null".
  const element = find(params);
  return String(element && partOf(element, params)).trim();
};
`,

  visibility: `// How much of an element is on the screen, in percent, or whether that is at least \`percent\`. With no element, null.
${FIND}

function isHidden(element) {
  if (document.hidden || getComputedStyle(element).visibility === "hidden") return true;
  for (let each = element; each; each = each.parentElement) {
    const { display, opacity, filter } = getComputedStyle(each);
    if (display === "none" || Number(opacity) <= 0 || /opacity\\(0\\)/.test(filter)) return true;
  }
  return false;
}

export default ({ params }) => {
  const element = find(params);
  if (!element) return null;
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.compatMode === "CSS1Compat" ? document.documentElement : document.body;
  const share = (from, to, size) => Math.max(0, Math.min(to, size) - Math.max(from, 0)) / (to - from) || 0;
  const ratio = isHidden(element) ? 0 : share(left, right, clientWidth) * share(top, bottom, clientHeight);
  return "percent" in params ? ratio >= (Number(params.percent) || 50) / 100 : Math.round(1000 * ratio) / 10;
};
`,

  "user-data": `// The first email address on the page that is not the site's own, for Google's script to hash.
const EMAIL = /[\\w.%+-]+@[a-z\\d.-]+\\.[a-z]{2,}/i;
const MOST_ELEMENTS = 10000;

export default ({ page, params }) => {
  const site = new URL(page.url).hostname.replace(/^www\\d*\\./, "");
  const skipped = ["script", "style", "img", "svg", "path", "br", "noscript", "textarea", ...(params.except ?? [])];
  for (const element of [...(document.body?.querySelectorAll("*") ?? [])].slice(0, MOST_ELEMENTS)) {
    if ([...element.children].some(({ tagName }) => tagName !== "BR")) continue;
    const [email] = ((element.tagName === "INPUT" && element.value) || element.textContent).match(EMAIL) ?? [];
    if (email && !email.toLowerCase().includes(site) && !skipped.some((selector) => element.matches(selector))) return { email };
  }
  return {};
};
`,
};
