import { ManifestError } from "./error.js";
import type { Tag } from "./types.js";

/** The most tags of a cycle that a message names. */
const MOST_NAMED = 10;

/** The index of the first tag with each id. */
export function indexesById(tags: Tag[]): Map<string, number> {
  const indexes = new Map<string, number>();
  tags.forEach(({ id }, index) => {
    if (id !== undefined && !indexes.has(String(id))) indexes.set(String(id), index);
  });
  return indexes;
}

/** Each `after` that names no tag, or that closes a cycle. The lists may have holes. */
export function* faultsOfOrder(tags: Tag[]): Generator<ManifestError> {
  const indexes = indexesById(tags);
  const choices = [...indexes.keys()];
  /** For each tag, how many of its `after` have been followed. Each is followed once. */
  const followed = new Map<number, number>();

  // Depth first, without recursion: a chain may be as long as the manifest.
  for (const start of tags.keys()) {
    const trail = [start];
    const onTrail = new Map([[start, 0]]);
    for (let index = trail.at(-1); index !== undefined; index = trail.at(-1)) {
      const after = tags[index]?.after ?? [];
      const position = followed.get(index) ?? 0;
      if (position >= after.length) {
        onTrail.delete(index);
        trail.pop();
        continue;
      }
      followed.set(index, position + 1);
      if (after[position] === undefined) continue;
      const name = String(after[position]);
      const place = ["tags", index, "after", position];
      const next = indexes.get(name);
      const first = onTrail.get(next ?? -1);
      if (next === undefined) {
        const [finding, mend] = [`no tag has the id "${name}".`, "Write the id of the tag to wait for."];
        yield new ManifestError(place, `${finding} ${mend}`, { unknown: { name, choices, finding, mend } });
      } else if (first === undefined) onTrail.set(next, trail.push(next) - 1);
      else {
        const names = trail.slice(first, first + MOST_NAMED).map((each) => tags[each]?.id);
        const cycle = [...names, ...(trail.length > first + MOST_NAMED ? ["…"] : []), name].join(" → ");
        yield new ManifestError(place, `these tags wait for each other in a cycle: ${cycle}. Take one "after" out.`);
      }
    }
  }
}
