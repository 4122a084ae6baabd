import type { Tag } from "../../manifest/types.js";
import type { WrittenTag, WrittenTrigger } from "../../manifest/written.js";
import { folderOf, type GtmTag } from "../export.js";
import { Findings, Unsupported, whyUnsupported } from "../findings.js";
import { compact } from "../names.js";
import type { Variables } from "../references.js";
import { Settings } from "../settings.js";
import type { Imported, Triggers } from "../triggers/registry.js";
import type { Action } from "./action.js";
import { type Cause, causeOf } from "./causes.js";
import { literalHtml } from "./custom.js";
import { typeOf } from "./types.js";

/** A tag of the export on its way to the manifest. With no `action`, it is skipped. */
export interface Draft {
  source: GtmTag;
  id: string;
  folder?: string;
  findings: Findings;
  action?: Action;
  cause?: Cause;
  neighbours: Pick<Tag, "setupTag" | "cleanupTag">;
  /** Whether it is another tag's setup or cleanup tag. */
  isFollower?: boolean;
  priority?: number;
}

/** What `check` refused in a tag, each time that it was tried. */
export type Refusals = string[];

/** A link or form that waits for an image needs to hear of its end, which takes `fetch`. */
function outliveThePage({ triggers }: Cause, { template, params }: Action): void {
  if (template === "pixel" && triggers.some(({ definition }) => definition?.waitForTags)) params.image = undefined;
}

export function draftOf(
  source: GtmTag,
  id: string,
  triggers: Triggers,
  variables: Variables,
  refusals: Refusals = [],
): Draft {
  const findings = new Findings();
  try {
    const [refusal, second] = refusals;
    if (refusal && (second || source.type !== "html")) throw new Unsupported(refusal);
    const type = refusal ? literalHtml : typeOf(variables, source);
    const cause = causeOf(source, triggers, variables);
    const settings = new Settings(source.parameter, variables);
    const action = type(settings, id);
    for (const key of settings.unread()) settings.findings.differs(`Its setting "${key}" has no counterpart.`);
    outliveThePage(cause, action);
    findings.absorb(cause.findings);
    findings.absorb(settings.findings);
    if (refusal) findings.pause(`Its variables are left as text: ${refusal}.`);
    return { source, id, findings, action, cause, folder: folderOf(variables.container, source), neighbours: {} };
  } catch (error) {
    findings.differs(`It was not imported: ${whyUnsupported(error)}.`);
    return { source, id, findings, neighbours: {} };
  }
}

export const isPaused = ({ source, findings, cause, isFollower }: Draft): boolean =>
  source.paused || findings.pauses || !(cause?.triggers.length || isFollower);

/** Drops the keys with no value, at any depth. */
const cleaned = <T>(value: T): T => JSON.parse(JSON.stringify(value));

const usesOf = (triggers: Imported[]): WrittenTrigger[] => triggers.flatMap(({ use }) => use ?? []);

export function tagOf(draft: Draft): WrittenTag | undefined {
  const { source, id, action, cause, folder, neighbours, isFollower, priority } = draft;
  if (!action || !cause) return;
  const [triggers, except] = [usesOf(cause.triggers), usesOf(cause.except)];
  const params = cleaned(action.params);
  return compact({
    id,
    name: source.name,
    folder,
    notes: source.notes,
    paused: isPaused(draft) || undefined,
    triggers: triggers.length > 1 ? [{ type: "anyOf", triggers }] : triggers,
    except: except.length ? except : undefined,
    priority,
    ...neighbours,
    oncePerEvent: isFollower && source.tagFiringOption === "UNLIMITED" ? false : undefined,
    ...cause.gate,
    template: action.template,
    params: Object.keys(params).length ? params : undefined,
  });
}
