import type { Tag } from "../../manifest/types.js";
import type { GtmTag } from "../export.js";
import { Findings, Unsupported, whyUnsupported } from "../findings.js";
import { compact } from "../names.js";
import type { Variables } from "../references.js";
import { Settings } from "../settings.js";
import { anyOf, unmetReadings } from "../triggers/ways.js";
import type { Action } from "./action.js";
import type { Cause, Causes } from "./causes.js";
import { literalHtml } from "./custom.js";
import { typeOf } from "./types.js";

/** A tag of the export on its way to the manifest. With no `action`, it is skipped. */
export interface Draft {
  source: GtmTag;
  id: string;
  findings: Findings;
  action?: Action;
  cause?: Cause;
  after: string[];
  priority?: number;
}

/** What `check` refused in a tag, each time that it was tried. */
export type Refusals = string[];

function noteDifferences({ ways }: Cause, action: Action, settings: Settings): void {
  const { findings, variables } = settings;
  const events = new Set(ways.map(({ kind }) => kind?.names[0]));
  for (const key of settings.unread()) findings.differs(`Its setting "${key}" has no counterpart.`);
  for (const reason of unmetReadings(findings, ways, variables.container)) findings.differs(reason);
  if (events.has("gtm.click") && events.has("gtm.linkClick")) {
    findings.differs(
      "A click that matches both its click and its link trigger is one occurrence, where Google had two.",
    );
  }
  if (!ways.some(({ waits }) => waits)) return;
  // Sent with `fetch`, it outlives the page.
  if (action.template === "pixel") action.params.image = undefined;
  if (action.template === "html")
    findings.differs('Links and forms do not "Wait for Tags": the page may be left before it is done.');
}

export function draftOf(
  source: GtmTag,
  id: string,
  causes: Causes,
  variables: Variables,
  refusals: Refusals = [],
): Draft {
  const findings = new Findings();
  try {
    const [refusal, second] = refusals;
    if (refusal && (second || source.type !== "html")) throw new Unsupported(refusal);
    const type = refusal ? literalHtml : typeOf(variables.container, source);
    const cause = causes.of(source);
    const settings = new Settings(source.parameter, variables);
    settings.hasOwnEvents = cause.ways.every(({ kind }) => !kind);
    const action = type(settings);
    noteDifferences(cause, action, settings);
    findings.absorb(cause.findings);
    findings.absorb(settings.findings);
    if (refusal) findings.pause(`Its variables are left as text: ${refusal}.`);
    return { source, id, findings, action, cause, after: [] };
  } catch (error) {
    findings.differs(`It was not imported: ${whyUnsupported(error)}.`);
    return { source, id, findings, after: [] };
  }
}

export const isPaused = ({ source, findings, cause }: Draft): boolean =>
  source.paused || findings.pauses || !cause?.ways.length;

/** Drops the keys with no value, at any depth. */
const cleaned = <T>(value: T): T => JSON.parse(JSON.stringify(value));

export function tagOf(draft: Draft): Tag | undefined {
  const { source, id, findings, action, cause, after, priority } = draft;
  if (!action || !cause) return;
  const { except, ...limits } = cause.gate;
  const needsOccurrence = except.length > 0 || findings.reads.has("eventName") || findings.reads.has("eventId");
  const params = cleaned(action.params);
  return compact({
    id,
    name: source.name,
    notes: source.notes,
    paused: isPaused(draft) || undefined,
    triggers: [cause.ways.length ? anyOf(cause.ways, needsOccurrence) : { type: "event", name: "no-trigger-yet" }],
    except: except.length ? except : undefined,
    priority,
    after: after.length ? after : undefined,
    ...limits,
    template: action.template,
    params: Object.keys(params).length ? params : undefined,
  });
}
