import { withStorage } from "../../data-layer/persistence.js";
import { memoryOf } from "../../engine/options/counts.js";
import { type GivenVisitor, pinProfile } from "../../engine/profile/given.js";
import { profileOf } from "../../engine/profile/profile.js";
import type { Engine } from "../../engine/types.js";
import type { Probes } from "../probes.js";
import { toPlain } from "./plain.js";
import type { VisitorReport } from "./types.js";

/** The visitor's profile as the inspector shows it, and "preview as", whose values last as long as the browser's tab. */

const keyOf = ({ plan }: Engine): string => `tagwright-inspector:${plan.identity}#visitor`;

export function previewedVisitor(engine: Engine): GivenVisitor | undefined {
  const kept = withStorage(engine.host, (store) => JSON.parse(store.getItem(keyOf(engine)) ?? ""), "session");
  return kept?.formatVersion === 1 ? kept.visitor : undefined;
}

/** Loads the page again as this visitor, or with none as the real one. */
export function previewAs(engine: Engine, visitor?: GivenVisitor): void {
  withStorage(
    engine.host,
    (store) => store.setItem(keyOf(engine), JSON.stringify({ formatVersion: 1, visitor })),
    "session",
  );
  location.reload();
}

/** A previewed visitor comes to each page load with no cooldown running, or a tag could be looked at only once. */
export function startPreviewing(engine: Engine, { tags }: Probes): void {
  const visitor = previewedVisitor(engine);
  if (!visitor) return;
  pinProfile(engine, visitor);
  for (const tag of tags) {
    const [load, save] = memoryOf({ engine, tag });
    if (load().fired) save({ fired: undefined });
  }
}

export function reportVisitor(engine: Engine): VisitorReport | undefined {
  const profile = profileOf(engine);
  if (!profile) return;
  const { visit } = profile.read();
  const { active: _, ...facts } = { daysSinceLast: undefined, ...visit };
  const values = Object.keys(profile.fields).map((name) => [name, toPlain(profile.field(name))]);
  return {
    profile: Object.fromEntries(values),
    visit: visit?.active ? facts : {},
    isStored: profile.hasConsent(),
    previewed: previewedVisitor(engine),
  };
}
