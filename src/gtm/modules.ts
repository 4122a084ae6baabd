/**
 * Small modules that an import writes beside its manifest, where Google Tag Manager has a rule that a manifest cannot
 * express. They are the analyst's from then on.
 */

const SOURCES = {
  text: `// A value as Google Tag Manager compares it: a missing one is the word "undefined".
export default ({ params }) => String(params.value);
`,

  format: `// "Format Value": a stand-in for each of null, undefined, true and false.
export default ({ params }) => {
  const { value } = params;
  const key = new Map([[null, "ifNull"], [undefined, "ifUndefined"], [true, "ifTrue"], [false, "ifFalse"]]).get(value);
  return key in params ? params[key] : value;
};
`,

  random: `export default () => Math.floor(Math.random() * 2 ** 31);
`,

  cookie: `// A cookie as it is stored, with its %20 and the like left in.
export default ({ params }) => {
  const start = \`\${params.name}=\`;
  try {
    return document.cookie.split(/; */).find((cookie) => cookie.startsWith(start))?.slice(start.length);
  } catch {
    return undefined;
  }
};
`,

  element: `// A part of an element: the one that was clicked, submitted or seen, unless an id or a selector names another.
export default ({ event, params }) => {
  let element = event?.element;
  try {
    if ("id" in params) element = document.getElementById(params.id);
    if ("selector" in params) element = document.querySelector(params.selector);
  } catch {
    return null;
  }
  if (!element) return "id" in params || "selector" in params ? null : undefined;
  if ("attribute" in params) return element.getAttribute(params.attribute);
  if (params.part === "target") return element.getAttribute("formtarget") ?? element.getAttribute("target") ?? "";
  if (params.part === "url") {
    const action = element.hasAttribute("formaction") ? element.formAction : element.action;
    return [action, element.href, element.src].find((url) => url && typeof url === "string") ?? "";
  }
  return (element.innerText || element.textContent).trim().replace(/\\s+/g, " ");
};
`,

  url: `// A part of an address.
export default ({ page, params }) => {
  let url;
  try {
    url = new URL(params.url, page.url);
  } catch {
    return undefined;
  }
  if (!params.url) return params.key ? undefined : "";
  const host = (address) => address.hostname.replace(/^www\\d*\\./, "");
  const file = url.pathname.split("/").pop();
  const parts = {
    protocol: () => url.protocol.slice(0, -1),
    host: () => (params.stripWww ? host(url) : url.hostname),
    port: () => String(url.port || { "http:": 80, "https:": 443 }[url.protocol] || ""),
    path: () => (file && params.defaultPages?.includes(file) ? url.pathname.slice(0, -file.length) : url.pathname),
    extension: () => (file.includes(".") ? file.split(".").pop() : ""),
    query: () => (params.key ? (url.searchParams.get(params.key) ?? undefined) : url.search.slice(1)),
    fragment: () => url.hash.slice(1),
    is_outbound: () => /^https?:$/.test(url.protocol) && !\`.\${host(url)}\`.endsWith(\`.\${host(new URL(page.url))}\`),
    url: () => url.href.replace(/#.*/, ""),
  };
  return parts[params.part]();
};
`,

  table: `// A lookup or regex table with variables among its keys, or whose output replaces a part of its input.
export default ({ params }) => {
  const { rows, regex, fullMatch, ignoreCase, replace } = params;
  const input = String(params.input);
  if (!regex) return rows.filter(({ match }) => String(match) === input).pop()?.value;
  for (const { match, value } of rows) {
    const pattern = new RegExp(fullMatch ? \`^\${match}$\` : match, ignoreCase ? "i" : "");
    if (pattern.test(input)) return replace ? input.replace(pattern, value) : value;
  }
};
`,
};

export const helperPath = (name: keyof typeof SOURCES): string => `./gtm/${name}.js`;

/** The source of each, by its path. */
export const HELPERS = new Map(Object.entries(SOURCES).map(([name, source]) => [`./gtm/${name}.js`, source]));
