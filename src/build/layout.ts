import type { Context } from "../engine/compile/context.js";
import { templateOf } from "../engine/compile/context.js";
import type { CompiledTag } from "../engine/compile/manifest.js";
import { awaitedChannels } from "../engine/compile/triggers.js";
import { sleepers } from "../engine/sleepers.js";
import type { Plan } from "../engine/types.js";
import type { Recipe } from "./compile.js";
import type { Emitter } from "./emit.js";
import { Call, Json } from "./recipe.js";
import { FEWEST_ROWS, listOf, tabulate } from "./table.js";

/** The channel of the one event that a tag waits for, if nothing else concerns it until that event comes. */
function soleChannelOf(context: Context, { tag, plan }: CompiledTag): string | undefined {
  const listensEarly = tag.except?.length || tag.per === "session" || templateOf(context, tag)?.needs;
  return plan.occurrences?.length === 1 && !plan.instantly && !listensEarly ? awaitedChannels(tag)[0] : undefined;
}

/** Lays a plan out for a quick start. */
export function layOut(plan: Plan, { tags, context }: Recipe, emitter: Emitter): unknown {
  const ranked = tags.map((tag, rank) => ({ plan: { ...tag.plan, rank }, channel: soleChannelOf(context, tag) }));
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
