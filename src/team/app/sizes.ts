import { plural } from "../../manifest/words.js";

/** How a container's gzipped size changes, as a sentence. */
export function sizeChange(before: number | undefined, after: number): string {
  const size = `${plural(after, "byte")} gzipped`;
  if (before === undefined) return `The container will be ${size}.`;
  if (before === after) return `The container stays at ${size}.`;
  return `The container ${after > before ? "grows" : "shrinks"} by ${plural(Math.abs(after - before), "byte")}, to ${size}.`;
}
