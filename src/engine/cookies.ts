/** A stray `%` is text. Bytes that are not UTF-8 make it throw. */
const decode = (text: string): string => text.replace(/(%[\da-f]{2})+/gi, decodeURIComponent);

/**
 * The values of all cookies of one name, from `document.cookie` or a `Cookie` header, the one with the longest path
 * first. One that is not UTF-8 comes last, as it is written. js-cookie, which writes ours, can give neither.
 */
export function cookiesNamed(all: string, name: string): string[] {
  const [decoded, others]: [string[], string[]] = [[], []];
  for (const pair of all.split(";")) {
    const [key = "", ...rest] = pair.split("=");
    const value = rest
      .join("=")
      .trim()
      .replace(/^"(.*)"$/, "$1");
    try {
      if (decode(key.trim()) === name) decoded.push(decode(value));
    } catch {
      if (key.trim() === name) others.push(value);
    }
  }
  return [...decoded, ...others];
}
