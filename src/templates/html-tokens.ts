/** Reads HTML as text, where there is no parser or a parser may not see it yet. */

const ATTRIBUTES = `(?:[^>"']|"[^"]*"|'[^']*')*`;

/** A comment, an element whose content is not markup, or any other tag. What is never closed is a bare `<`. */
export const TOKEN = /* @__PURE__ */ RegExp(
  `<!--.*?-->|<(script|style|textarea|title|noscript|iframe|xmp|noembed|noframes|template)(?=[\\s/>])(${ATTRIBUTES})>(.*?</\\1\\s*>)?|<(/?[a-z][^\\s/>]*)(${ATTRIBUTES})>|<[a-z!?/]`,
  "gis",
);

const ATTRIBUTE = /([^\s/=]+)(\s*=\s*(?:"[^"]*"|'[^']*'|\S*))?/g;

/** Gives each attribute that has a value the name that `rename` gives. All else stays as it is written. */
export const renameAttributes = (html: string, rename: (name: string) => string): string =>
  html.replace(TOKEN, (token, raw?: string, ofRaw?: string, content = "", other?: string, ofOther?: string) => {
    const tag = raw ?? other;
    const renamed = (ofRaw ?? ofOther)?.replace(ATTRIBUTE, (all, name, value) => (value ? rename(name) + value : all));
    return tag ? `<${tag}${renamed}>${content}` : token;
  });
