import type { Draft } from "./draft.js";

/** Gives the drafts their setup and cleanup tags, and tells each what it has lost with a tag that did not come along. */

interface Link {
  leader: Draft;
  key: "setupTag" | "cleanupTag";
  name: string;
  follower?: Draft;
  stopOnFailure: boolean;
}

function linksOf(drafts: Draft[]): Link[] {
  const byName = new Map(drafts.map((draft) => [draft.source.name, draft]));
  return drafts.flatMap((leader) => {
    const [[setup], [cleanup]] = [leader.source.setupTag, leader.source.teardownTag];
    const link = (key: Link["key"], name: string | undefined, stopOnFailure = false): Link[] =>
      name === undefined ? [] : [{ leader, key, name, follower: byName.get(name), stopOnFailure }];
    return [
      ...link("setupTag", setup?.tagName, setup?.stopOnSetupFailure),
      ...link("cleanupTag", cleanup?.tagName, cleanup?.stopTeardownOnFailure),
    ];
  });
}

function leadsTo(links: Link[], from: Draft, to: Draft): boolean {
  const reached = new Set([from]);
  for (const draft of reached) {
    for (const { leader, follower } of links) if (leader === draft && follower) reached.add(follower);
  }
  return reached.has(to);
}

/** Google waits for an image, and here that takes `fetch`. */
function makeAwaitable({ action }: Draft): void {
  if (action?.template === "pixel") action.params.image = undefined;
}

/** Whether a tag that ran under Google does not here. */
const isLost = ({ source, action, findings }: Draft): boolean => !source.paused && (!action || findings.pauses);

function tellLosses({ leader, key, name, follower, stopOnFailure }: Link): void {
  const fateOf = ({ action }: Draft): string => (action ? "paused" : "skipped");
  const isNeeded = key === "setupTag" && stopOnFailure;
  if (leader.action && !follower) leader.findings.differs(`Its setup or cleanup tag "${name}" is not in the export.`);
  if (leader.action && follower && key === "setupTag" && isLost(follower))
    leader.findings.differs(`It ran after "${name}", which is ${fateOf(follower)}.`);
  if (isNeeded && (!follower?.action || isLost(follower))) leader.findings.pauses = true;
  if (follower?.action && isLost(leader) && !leader.source.paused)
    follower.findings.differs(`It no longer fires with "${leader.source.name}", which is ${fateOf(leader)}.`);
}

export function linkSequences(drafts: Draft[]): void {
  const links = linksOf(drafts);
  const kept: Link[] = [];
  for (const link of links) {
    const { leader, key, name, follower, stopOnFailure } = link;
    if (!leader.action || !follower?.action) continue;
    if (leadsTo(kept, follower, leader)) {
      leader.findings.pause(`It and "${name}" are each other's setup or cleanup tag.`);
      continue;
    }
    kept.push(link);
    leader.neighbours[key] = { id: follower.id, ...(stopOnFailure && { stopOnFailure }) };
    follower.isFollower = true;
    makeAwaitable(key === "setupTag" ? follower : leader);
  }
  // A tag that is paused for the loss of its setup tag may be another's setup tag.
  const countPaused = (): number => drafts.filter(({ findings }) => findings.pauses).length;
  for (let before = -1; before !== countPaused(); ) {
    before = countPaused();
    links.forEach(tellLosses);
  }
}
