import { channelsOf } from "../data-layer/channels.js";
import type { DataEvent, Store } from "../data-layer/types.js";
import { read } from "../data-layer/values.js";
import { oncePerKey } from "../engine/options/counts.js";
import { createRun, fireRound } from "../engine/run.js";
import { start } from "../engine/start.js";
import { toText } from "../engine/text.js";
import type { Engine, Getter, Option, TagPlan } from "../engine/types.js";
import type { Judge, Received, RelayProgram, RelayTag } from "../manifest/relay.js";
import type { RelayHost } from "../templates/relay/visitor.js";

/** The code inside a release's `relay.mjs`. */

export interface ProgramTag extends RelayTag {
  plan: TagPlan;
  events: string[];
}

export interface ProgramParts extends Omit<RelayProgram, "tags" | "createJudge"> {
  tags: ProgramTag[];
  drop: Getter<boolean>[];
}

type Warn = Parameters<RelayProgram["createJudge"]>[1];

function hostFor(received: Received, secrets: Record<string, string>, warn: Warn): RelayHost {
  const { page, cookies, values } = received;
  const store = { length: 0, getItem: (name: string) => read(values, [`storage.${name}`]) ?? null } as Store;
  return {
    received,
    warn,
    url: () => page.url,
    referrer: () => page.referrer ?? "",
    cookie: (name) => read(cookies, [name]) as string | undefined,
    storage: () => store,
    secret: (name) => secrets[name],
  };
}

function createJudge({ tags, drop }: ProgramParts, secrets: Record<string, string>, warn: Warn): Judge {
  let current: DataEvent | undefined;
  let matches: ReturnType<Judge["match"]> = [];

  /** Takes the handler's place. An event that the engine raises itself, such as an error, is nobody's to deliver. */
  const noteFiring: Option = (run) => {
    run.fire = ({ event, key }) => {
      if (event === current) matches.push({ tag: `${run.tag.id}`, key: toText(key) || undefined });
    };
  };

  const judged = new Map<string, TagPlan>();
  const byChannel = new Map<string, string[]>();
  for (const { id, plan, events } of tags) {
    // It is the queue that remembers `dedupe` values.
    const options = plan.options?.filter((option) => option !== oncePerKey) ?? [];
    judged.set(id, { ...plan, params: undefined, options: [noteFiring, ...options] });
    for (const name of events) byChannel.set(`event.${name}`, [...(byChannel.get(`event.${name}`) ?? []), id]);
  }
  const plans = new Map(tags.map(({ id, plan }) => [id, { ...plan, options: undefined }]));

  const open = (received: Received, active: TagPlan[]): [Engine, DataEvent] => {
    const { name, id, time, data, state = {}, consent } = received;
    const engine = start(
      { identity: "", startEvents: [], features: [], tags: active },
      hostFor(received, secrets, warn),
    );
    for (const path in state) engine.dataLayer.set(path, state[path]);
    engine.dataLayer.consent(consent);
    return [engine, { name, id, timestamp: time, data }];
  };

  return {
    drops(received) {
      if (!drop.length) return false;
      const [engine, event] = open(received, []);
      return drop.some((passes) => passes({ engine, event, tag: { id: "relay.drop" } }));
    },

    match(received) {
      const ids = received.tags ?? channelsOf(`event.${received.name}`).flatMap((name) => byChannel.get(name) ?? []);
      const concerned = [...new Set(ids)].flatMap((id) => judged.get(id) ?? []);
      if (!concerned.length) return [];
      const [{ core }, event] = open(received, concerned);
      current = event;
      matches = [];
      core.queue(() => core.publish(event));
      return matches;
    },

    fill(id, received) {
      const [engine, event] = open(received, []);
      const run = createRun(engine, plans.get(id) as TagPlan);
      run.fire = ({ context }) => ({ params: context.params, call: () => run.call({ ...context, count: 1 }) });
      return fireRound(run, { event }) as ReturnType<Judge["fill"]>;
    },
  };
}

export const createProgram = (parts: ProgramParts): RelayProgram => ({
  identity: parts.identity,
  settings: parts.settings,
  secrets: parts.secrets,
  tags: parts.tags.map(({ plan: _, ...described }) => described),
  hasDropRules: parts.drop.length > 0,
  createJudge: (secrets, warn) => createJudge(parts, secrets, warn),
});
