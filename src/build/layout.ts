import { filtered, onChannel } from "../engine/adapters.js";
import { templateOf } from "../engine/compile/context.js";
import type { CompiledTag } from "../engine/compile/manifest.js";
import { consentGate, needsConsent } from "../engine/consent.js";
import { checksConsent } from "../engine/gtm/consent.js";
import { countsHealth, countsRefusals } from "../engine/health.js";
import { isAwaited, runsAfter } from "../engine/options/after.js";
import { oncePerKey, perPageView, perVisitor, readsKey } from "../engine/options/counts.js";
import { runsWhenIdle } from "../engine/options/idle.js";
import { between } from "../engine/options/veto.js";
import { skipsServed } from "../engine/served.js";
import { sleepers } from "../engine/sleepers.js";
import type { Plan } from "../engine/types.js";
import type { Recipe } from "./compile.js";
import type { Emitter } from "./emit.js";
import { Call, Import, Json } from "./recipe.js";
import { childrenOf, FEWEST_ROWS, listOf, tabulate } from "./table.js";

/** The options that do nothing until their tag has an occurrence. Any other keeps its tag awake, and so does a new one. */
const QUIET_OPTIONS = new Set<unknown>([
  between,
  checksConsent,
  consentGate,
  countsHealth,
  countsRefusals,
  isAwaited,
  needsConsent,
  oncePerKey,
  perPageView,
  readsKey,
  runsAfter,
  runsWhenIdle,
  skipsServed,
]);

function isQuiet(option: unknown): boolean {
  if (!(option instanceof Call)) return QUIET_OPTIONS.has(option);
  // A count for each session also notes the visitor's activity in between.
  const [, perSession] = option.args;
  return option.make === perVisitor ? !perSession : QUIET_OPTIONS.has(option.make);
}

/** The channel of the data layer's event that an occurrence listens for, if it does nothing else. */
function channelOf(occurrence: unknown): string | undefined {
  if (!(occurrence instanceof Call)) return;
  const [first] = occurrence.args;
  if (occurrence.make === filtered) return channelOf(first);
  return occurrence.make === onChannel && typeof first === "string" && first.startsWith("event.") ? first : undefined;
}

/** The channel of the one event that a tag waits for, if nothing else concerns it until that event comes. */
function soleChannelOf({ tag, plan }: CompiledTag, { context }: Recipe, emitter: Emitter): string | undefined {
  const { occurrences = [], conditions, instantly, options = [] } = plan;
  const runsOwnCode = (part: unknown): boolean =>
    part instanceof Import || emitter.isInline(part) || childrenOf(part).some(runsOwnCode);
  const canSleep =
    occurrences.length === 1 &&
    !instantly &&
    options.every(isQuiet) &&
    // An author's code could tell in which order the tags are judged, and a tag that has slept is judged last.
    !runsOwnCode([occurrences, conditions]) &&
    // What a template adds to the engine may look for the template's tags.
    !templateOf(context, tag)?.needs;
  return canSleep ? channelOf(occurrences[0]) : undefined;
}

/** Lays a plan out for a quick start. */
export function layOut(plan: Plan, recipe: Recipe, emitter: Emitter): unknown {
  const ranked = recipe.tags.map((tag, rank) => ({
    plan: { ...tag.plan, rank },
    channel: soleChannelOf(tag, recipe, emitter),
  }));
  const asleep = ranked.filter(({ channel }) => channel);
  if (asleep.length < FEWEST_ROWS) return { ...plan, tags: listOf(plan.tags, emitter) };

  const [rows, maker] = tabulate(
    asleep.map((tag) => tag.plan),
    emitter,
  );
  const rowsByChannel = new Map<unknown, string[]>();
  asleep.forEach(({ channel }, index) => {
    const row = rows[index] as string;
    if (!rowsByChannel.get(channel)?.push(row)) rowsByChannel.set(channel, [row]);
  });
  const index = [...rowsByChannel].map(([channel, itsRows]) => `[${JSON.stringify(channel)},[${itsRows}]]`);
  const awake = ranked.flatMap((tag) => (tag.channel ? [] : tag.plan));
  const features = [...plan.features, new Call(sleepers, [new Json(`[${index}]`), maker])];
  return { ...plan, features, tags: listOf(awake, emitter) };
}
