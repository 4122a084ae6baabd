/** A sentence in pieces. Names and values stay apart from our own words, so that no value can pass for markup. */
export type Words = (string | { code: string })[];

/** A template whose holes are names or values, or else other words. */
export function say(texts: TemplateStringsArray, ...holes: (Words | string | number | undefined)[]): Words {
  return texts.flatMap((text, index): Words => {
    const hole = holes[index];
    return hole === undefined ? [text] : [text, ...(Array.isArray(hole) ? hole : [{ code: String(hole) }])];
  });
}

export const join = (all: Words[], separator: string): Words =>
  all.flatMap((words, index) => (index ? [separator, ...words] : words));

export const toText = (words: Words): string =>
  words.map((piece) => (typeof piece === "string" ? piece : `\`${piece.code}\``)).join("");

export const times = (count: number): string => (count === 1 ? "once" : `${count.toLocaleString("en")} times`);

export const shorten = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;
