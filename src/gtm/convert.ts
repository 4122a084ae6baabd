import type { Manifest, Tag } from "../manifest/types.js";
import type { Export, GtmTag } from "./export.js";
import { HELPERS } from "./modules.js";
import { compact, Names, slugOf } from "./names.js";
import { Causes } from "./tags/causes.js";
import { type Draft, draftOf, type Refusals, tagOf } from "./tags/draft.js";
import { inFiringOrder } from "./tags/order.js";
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
  manifest: Manifest;
  /** The source of each module, by its path from the manifest. */
  modules: Map<string, string>;
  /** In the export's order. */
  drafts: Draft[];
  variables: VariableRegistry;
  triggers: Triggers;
  /** The skipped tags that look as if they set the visitor's consent. */
  consentTags: Draft[];
}

/** The helper tags whose events these tags wait for, and those that the helpers wait for. */
function helpersFor(tags: Tag[], { helpers }: Triggers, ids: Names): Tag[] {
  const needed = new Set<Tag>();
  const waiting = [...tags];
  for (const { triggers, except } of waiting) {
    for (const [, event = ""] of JSON.stringify([triggers, except]).matchAll(/"name":"(import:[^"]*)"/g)) {
      const helper = helpers.get(event);
      if (helper && !needed.has(helper)) waiting.push(helper);
      if (helper) needed.add(helper);
    }
  }
  return [...needed].map((helper) => ({ ...helper, id: ids.take(`${helper.id}`) }));
}

const setsConsent = ({ action, source }: Draft, triggers: Triggers): boolean =>
  !action && !source.paused && source.firingTriggerId.some((id) => triggers.withId(id)?.type === "CONSENT_INIT");

export function convert(container: Export, refused: Refused): Conversion {
  const variables = new VariableRegistry(container, refused.variables);
  const triggers = new Triggers(variables, refused.triggers);
  const causes = new Causes(triggers, variables);
  const ids = new Names();
  for (const { name } of container.variable) variables.named(name);
  const drafts = container.tag.map((tag) =>
    draftOf(tag, ids.take(slugOf(tag.name)), causes, variables, refused.tags.get(tag)),
  );
  const tags = inFiringOrder(drafts).flatMap((draft) => tagOf(draft) ?? []);
  const all = [...tags, ...helpersFor(tags, triggers, ids)];
  const consentTags = drafts.filter((draft) => setsConsent(draft, triggers));
  const asksForConsent = consentTags.length > 0 || tags.some(({ consent }) => consent?.length);

  const manifest: Manifest = compact({
    id: container.container?.publicId || slugOf(container.container?.name || "imported"),
    consent: asksForConsent ? { sources: ["gtag"] } : undefined,
    variables: variables.usedBy(all),
    tags: all,
  });
  const text = JSON.stringify(manifest);
  const modules = new Map([...variables.modules, ...HELPERS].filter(([path]) => text.includes(JSON.stringify(path))));
  return { container, manifest, modules, drafts, variables, triggers, consentTags };
}
