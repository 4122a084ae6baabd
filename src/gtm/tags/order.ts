import { type Draft, isPaused } from "./draft.js";

/** One tag of a sequence, and the next. */
interface Link {
  first: Draft;
  next: Draft;
  /** The one that is the other's setup or cleanup tag. */
  follower: Draft;
  /** Whether the next is dropped when the first fails. */
  stops: boolean;
}

function linksOf(drafts: Draft[]): Link[] {
  const byName = new Map(drafts.map((draft) => [draft.source.name, draft]));
  return drafts.flatMap((draft) => {
    const link = (name: string, isSetup: boolean, stops: boolean): Link[] => {
      const follower = byName.get(name);
      if (!follower && draft.action) draft.findings.differs(`Its setup or cleanup tag "${name}" is not in the export.`);
      if (!follower && isSetup && stops) draft.findings.pauses = true;
      if (!follower || draft.source.paused) return [];
      return [
        isSetup ? { first: follower, next: draft, follower, stops } : { first: draft, next: follower, follower, stops },
      ];
    };
    return [
      ...draft.source.setupTag.flatMap(({ tagName, stopOnSetupFailure }) => link(tagName, true, stopOnSetupFailure)),
      ...draft.source.teardownTag.flatMap(({ tagName, stopTeardownOnFailure }) =>
        link(tagName, false, stopTeardownOnFailure),
      ),
    ];
  });
}

/** `after` waits for a tag and drops the firing if it fails. Vendors' templates queue their calls, and need only the order. */
function follow({ first, next, follower, stops }: Link): void {
  const { findings } = next;
  const name = first.source.name;
  if (!next.action) return;
  if (!first.action || isPaused(first)) {
    if (!first.source.paused)
      findings.differs(`It ran after "${name}", which is ${first.action ? "paused" : "skipped"}.`);
    findings.pauses ||= stops;
    return;
  }
  if (follower === first && next.cause?.ways.length && !first.cause?.leaders.includes(next.source)) {
    findings.differs(`It no longer starts its setup tag "${name}".`);
    if (stops) next.after.push(first.id);
    return;
  }
  const { template, params } = first.action;
  const loadsScript = /<script[^>]*\ssrc\s*=/i.test(`${params.html}`);
  if (!stops && template !== "html" && template !== "pixel") return;
  if (follower === next && (next.source.firingTriggerId.length || next.cause?.leaders.length !== 1)) {
    if (stops || loadsScript) findings.differs(`It starts after "${name}", and does not wait for it to succeed.`);
    return;
  }
  if (loadsScript && !stops)
    findings.differs(`It does not fire if the script of "${name}" fails to load, where it did before.`);
  next.after.push(first.id);
}

/** Google's own order: consent first, and then the highest priority. */
const urgencyOf = ({ source, cause }: Draft): number =>
  (Number(source.priority) || 0) +
  (cause?.ways.some(({ kind }) => kind?.names[0] === "gtm.init_consent") ? 2 ** 40 : 0);

const setsUpGoogle = ({ action }: Draft): number =>
  Number(/^(googleTag|conversionLinker)$/.test(`${action?.template}`));

/** Gives the drafts their `priority` and `after`, and returns them in the order that settles ties. */
export function inFiringOrder(drafts: Draft[]): Draft[] {
  const links = linksOf(drafts);
  const ordered = new Set<Draft>();
  const open = new Set<Draft>();
  const kept: Link[] = [];
  const place = (draft: Draft): void => {
    if (ordered.has(draft)) return;
    open.add(draft);
    for (const link of links.filter(({ next }) => next === draft)) {
      if (open.has(link.first)) draft.findings.pause(`It and "${link.first.source.name}" wait for each other.`);
      else {
        place(link.first);
        follow(link);
        kept.push(link);
      }
    }
    open.delete(draft);
    ordered.add(draft);
  };
  drafts.toSorted((a, b) => setsUpGoogle(b) - setsUpGoogle(a)).forEach(place);

  // From the end of each sequence back, so that no tag is less urgent than the one after it.
  const urgency = new Map(drafts.map((draft) => [draft, urgencyOf(draft)]));
  for (const draft of [...ordered].reverse()) {
    const later = kept.flatMap(({ first, next }) => (first === draft ? (urgency.get(next) ?? 0) : []));
    urgency.set(draft, Math.max(urgency.get(draft) ?? 0, ...later));
  }
  const written = [...ordered].filter(({ action }) => action);
  const levels = [...new Set(written.map((draft) => urgency.get(draft) ?? 0))].sort((a, b) => b - a);
  for (const draft of written) {
    const level = urgency.get(draft) ?? 0;
    if (level !== 0 || levels.at(-1) !== 0) draft.priority = levels.indexOf(level) + 1;
  }
  return written;
}
