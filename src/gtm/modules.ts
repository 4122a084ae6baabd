import { ELEMENT_MODULES } from "./modules/elements.js";
import { VENDOR_MODULES } from "./modules/vendors.js";

/**
 * Small modules that an import writes beside its manifest, where Google Tag Manager has a rule that a manifest cannot
 * express. They are the analyst's from then on.
 */

const SOURCES = {
  ...ELEMENT_MODULES,
  ...VENDOR_MODULES,

  format: `// "Format Value": a stand-in for each of null, undefined, true and false, tried in that order.
export default ({ params }) => {
  let { value } = params;
  for (const [key, given] of Object.entries({ ifNull: null, ifUndefined: undefined, ifTrue: true, ifFalse: false })) {
    if (key in params && value === given) value = params[key];
  }
  return value;
};
`,

  pairs: `// An object from names and values, where a name comes from a variable.
export default ({ params }) => Object.fromEntries(params.pairs.map(({ name, value }) => [name, value]));
`,

  settings: `// Settings for Google's tags, with their user properties.
export default ({ params: { settings, user_properties } }) => ({ ...settings, user_properties });
`,

  named: `// A value of the data layer or the window, whose path comes from a variable.
export default ({ params, dataLayer }) => {
  const path = String(params.name);
  if (params.source === "window") return path.split(".").reduce((holder, key) => holder && holder[key], window);
  return dataLayer.get(path, params.fallback);
};
`,

  random: `export default () => Math.floor(Math.random() * 2 ** 31);
`,

  cookie: `// A cookie as it is stored, with its %20 and the like left in unless it is to be decoded.
export default ({ params }) => {
  const start = \`\${params.name}=\`;
  try {
    const value = document.cookie.split(/; */).find((cookie) => cookie.startsWith(start))?.slice(start.length);
    return value && params.decode ? decodeURIComponent(value) : value;
  } catch {
    return undefined;
  }
};
`,

  table: `// A lookup or regex table with variables among its keys.
export default ({ params }) => {
  const { rows, regex, fullMatch, ignoreCase, replace } = params;
  const input = String(params.input);
  const patternOf = ({ match }) => new RegExp(fullMatch ? \`^\${match}$\` : match, ignoreCase ? "gi" : "g");
  const row = regex ? rows.find((each) => patternOf(each).test(input)) : rows.findLast(({ match }) => String(match) === input);
  if (!row) return params.fallback;
  return regex && replace ? input.replace(patternOf(row), row.value) : row.value;
};
`,

  url: `// A part of an address.
export default ({ page, params }) => {
  const address = String(params.url || params.fallback || "");
  const link = document.createElement("a");
  if (address) link.href = address;
  const bare = (host) => host.replace(/^www\\d*\\./, "");
  const file = link.pathname.split("/").pop();
  const hostOf = (text) => bare(Object.assign(document.createElement("a"), { href: text.replace(/^(?!https?:\\/\\/)/i, "http://") }).hostname);
  const isWithin = (own) => own && \`.\${hostOf(address)}\`.endsWith(\`.\${hostOf(own)}\`);
  const ownDomains = String(params.ownDomains ?? "").split(/[\\s,]+/).filter(Boolean);
  const parts = {
    protocol: () => link.protocol.slice(0, -1),
    host: () => (params.stripWww ? bare(link.hostname) : link.hostname),
    port: () => String(link.port || { "http:": 80, "https:": 443 }[link.protocol] || ""),
    path: () => (file && params.defaultPages?.includes(file) ? link.pathname.slice(0, -file.length) : link.pathname),
    extension: () => (link.pathname.includes(".") ? link.pathname.split(".").pop().split("/")[0] : ""),
    query: () => ("key" in params ? (new URLSearchParams(link.search).get(params.key) ?? undefined) : link.search.slice(1)),
    fragment: () => link.hash.slice(1),
    is_outbound: () => !!address && !isWithin(page.url) && !ownDomains.some((own) => hostOf(address).includes(own) || isWithin(own)),
    url: () => address.replace(/#.*/s, ""),
  };
  return address || params.part === "is_outbound" || "fallback" in params ? parts[params.part]() : "";
};
`,
};

export const helperPath = (name: keyof typeof SOURCES): string => `./gtm/${name}.js`;

/** The source of each, by its path. */
export const HELPERS = new Map(Object.entries(SOURCES).map(([name, source]) => [`./gtm/${name}.js`, source]));
