import { didYouMean } from "../suggest.js";
import type { Checking } from "./checking.js";

/** The index of the first tag with each id. Later ones are reported. */
function checkIds({ manifest, loaded, report }: Checking): Map<string, number> {
  const indexById = new Map<string, number>();
  manifest.tags.forEach(({ id }, index) => {
    if (id === undefined) return;
    const first = indexById.get(String(id));
    if (first === undefined) {
      indexById.set(String(id), index);
      return;
    }
    const { file, line, cell } = loaded.locate(["tags", first, "id"]);
    const where = cell ? `in cell ${cell} of ${file}` : `at ${[file, line].filter(Boolean).join(":")}`;
    const mend = `Give each tag an id of its own${cell ? ", and keep the rows of one tag together" : ""}.`;
    report("error", ["tags", index, "id"], `duplicate id "${id}": it is already used ${where}. ${mend}`);
  });
  return indexById;
}

/** Checks the tags' ids, and that each `after` leads to a tag that will run. */
export function checkOrder(checking: Checking): void {
  const { manifest, isWhole, report } = checking;
  const { tags } = manifest;
  const indexById = checkIds(checking);
  const ids = [...indexById.keys()];
  const waiting = new Map<number, [position: number, awaited: number][]>();

  tags.forEach((tag, index) => {
    const edges = (tag.after ?? []).flatMap((id, position): [number, number][] => {
      const place = ["tags", index, "after", position];
      const found = indexById.get(String(id));
      const awaited = tags[found ?? -1];
      if (found === undefined || !awaited) {
        const mend = didYouMean(String(id), ids, "Write the id of the tag to wait for.");
        if (isWhole) report("error", place, `no tag has the id "${id}". ${mend}`);
        return [];
      }
      const missing = (tag.environments ?? Object.keys({ production: 1, ...manifest.environments })).find(
        (env) => awaited.environments && !awaited.environments.includes(env),
      );
      const reason =
        (awaited.paused && "is paused") ||
        (awaited.firingAmount === 0 && "never fires") ||
        (missing && `is left out of "${missing}"`) ||
        ((awaited.runOn ?? "browser") !== (tag.runOn ?? "browser") && `has another "runOn"`);
      if (reason && !tag.paused) {
        report(
          "warning",
          place,
          `this tag can never fire: it waits for "${id}", which ${reason}. Take it out of "after".`,
        );
      }
      return [[position, found]];
    });
    if (edges.length) waiting.set(index, edges);
  });

  // Depth first, without recursion: a chain may be as long as the manifest. Each edge is taken once.
  for (const start of waiting.keys()) {
    const trail = [start];
    const onTrail = new Map([[start, 0]]);
    for (let index = trail.at(-1); index !== undefined; index = trail.at(-1)) {
      const [position, next] = waiting.get(index)?.shift() ?? [];
      if (position === undefined || next === undefined) onTrail.delete(trail.pop() as number);
      else if (!onTrail.has(next)) onTrail.set(next, trail.push(next) - 1);
      else {
        const first = onTrail.get(next) as number;
        const names = trail.slice(first, first + 10).map((each) => tags[each]?.id);
        const cycle = [...names, ...(trail.length > first + 10 ? ["…"] : []), names[0]].join(" → ");
        const message = `these tags wait for each other in a cycle: ${cycle}. Take one "after" out.`;
        report("error", ["tags", index, "after", position], message);
      }
    }
  }
}
