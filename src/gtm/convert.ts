import type { WrittenManifest } from "../manifest/written.js";
import type { Export, GtmTag } from "./export.js";
import { HELPERS } from "./modules.js";
import { compact, Names, slugOf } from "./names.js";
import { type Draft, draftOf, type Refusals, tagOf } from "./tags/draft.js";
import { setPriorities } from "./tags/order.js";
import { linkSequences } from "./tags/sequences.js";
import { Triggers } from "./triggers/registry.js";
import { VariableRegistry } from "./variables/registry.js";

/** What `check` refused in an earlier conversion, so that the next leaves it out. */
export interface Refused {
  variables: Map<string, string>;
  triggers: Map<string, string>;
  tags: Map<GtmTag, Refusals>;
}

export interface Conversion {
  container: Export;
  manifest: WrittenManifest;
  /** The source of each module and template, by its path from the manifest. */
  modules: Map<string, string>;
  /** In the export's order. */
  drafts: Draft[];
  variables: VariableRegistry;
  triggers: Triggers;
  /** The skipped and newly paused tags that look as if they set the visitor's consent. */
  consentTags: Draft[];
}

export const firesAtConsentStart = ({ source }: Draft, triggers: Triggers): boolean =>
  source.firingTriggerId.some((id) => triggers.withId(id)?.type === "CONSENT_INIT");

const isLostConsentTag = (draft: Draft, triggers: Triggers): boolean =>
  (!draft.action || draft.findings.pauses) && !draft.source.paused && firesAtConsentStart(draft, triggers);

export function convert(container: Export, refused: Refused): Conversion {
  const variables = new VariableRegistry(container, refused.variables);
  const triggers = new Triggers(variables, refused.triggers);
  const ids = new Names();
  for (const { name } of container.variable) variables.named(name);
  const drafts = container.tag.map((tag) =>
    draftOf(tag, ids.take(slugOf(tag.name)), triggers, variables, refused.tags.get(tag)),
  );
  linkSequences(drafts);
  setPriorities(drafts);
  const tags = drafts.flatMap((draft) => tagOf(draft) ?? []);
  const named = triggers.named();
  const consentTags = drafts.filter((draft) => isLostConsentTag(draft, triggers));

  const manifest: WrittenManifest = compact({
    id: container.container?.publicId || slugOf(container.container?.name || "imported"),
    compatibility: "gtm",
    // With a source named, a purpose that nobody has set is denied.
    consent: consentTags.length ? { sources: ["gtag"] } : undefined,
    triggers: named,
    variables: variables.usedBy([tags, named]),
    tags,
  });
  const text = JSON.stringify(manifest);
  const used = [...variables.modules, ...HELPERS].filter(([path]) => text.includes(JSON.stringify(path)));
  const modules = new Map([...used, ...variables.templates.files]);
  return { container, manifest, modules, drafts, variables, triggers, consentTags };
}
