import type { Queued } from "../data-layer/array.js";
import { channelsOf } from "../data-layer/channels.js";
import { createDataLayer, writeAll } from "../data-layer/data-layer.js";
import { MERGE, rewind } from "../data-layer/state.js";
import type { ConsentChoices, Listener, LiveDataLayer } from "../data-layer/types.js";
import { createEngine } from "./engine.js";
import type { Host } from "./host.js";
import { createEvent } from "./signals.js";
import type { Engine, Plan } from "./types.js";

/**
 * `_ddm` before a container arrives. `e` and `l` hold the argument lists of `trigger` and `listen`. Among the events,
 * the snippet queues `_ddm.consent` in the form of gtag's command, and a server its writes as functions.
 */
interface Stub extends Partial<LiveDataLayer> {
  e?: ([name: string, payload?: unknown, choices?: ConsentChoices] | (() => void))[];
  l?: Parameters<LiveDataLayer["listen"]>[];
}

/** The host's data layer, made from what the page has left in its globals if no container has been here. */
function adoptGlobals(host: Host): [LiveDataLayer, Queued[]] {
  const globals = (host.global ?? {}) as { _ddm?: Stub; _dd?: unknown };
  const stub = globals._ddm ?? {};
  if (stub.core) return [stub as LiveDataLayer, []];
  // The stub itself becomes the data layer, for the sake of code that has kept hold of it.
  const dataLayer = Object.assign(stub, createDataLayer(host));
  writeAll(dataLayer.core, globals._dd, MERGE);
  globals._ddm = dataLayer;
  globals._dd = dataLayer.core.state;
  for (const args of stub.l?.splice(0) ?? []) dataLayer.core.guard(() => dataLayer.listen(...args));
  const queued = (stub.e?.splice(0) ?? []).map((message): Queued => {
    if (typeof message === "function") return { message, apply: message };
    const choices = message?.[1] === "update" && message[2];
    const apply = (): void => (choices ? dataLayer.consent(choices) : dataLayer.trigger(...(message as [string])));
    return { message, isEvent: !choices, apply };
  });
  return [dataLayer, queued];
}

/** Sets up the data layer with the earlier state, the data queued ahead of the first event, and the start events. */
export function connect(plan: Plan, host: Host): Engine {
  const [dataLayer, calls] = adoptGlobals(host);
  const pushes = (host.window && plan.array?.(host.window, dataLayer)) || [];
  dataLayer.core.waiting++;
  for (const queue of [pushes, calls]) {
    while (queue[0] && !queue[0].isEvent) queue.shift()?.apply();
  }
  for (const name of plan.startEvents) if (!dataLayer.isTriggered(name)) dataLayer.trigger(name);
  return createEngine(plan, host, dataLayer, [...calls, ...pushes]);
}

/** Plays the rest of what the page queued, in order. */
export function playBacklog({ backlog, core }: Engine): void {
  for (const { apply } of backlog) core.guard(apply);
  backlog.length = 0;
}

/** Activates the tags, and shows them the start events and then all that they missed, each in its own moment. */
function catchUp(engine: Engine, since: number): void {
  const { core, plan } = engine;
  const missed = core.history.filter(
    ({ time, event }) => time > since && !plan.startEvents.includes(event?.name as string),
  );
  while (missed[0] && !missed[0].event) missed.shift();
  const redos = [...missed].reverse().map(({ changes }) => rewind(core.state, changes));

  engine.moment = { time: Infinity, choices: {} };
  for (const feature of plan.features) core.guard(feature, undefined, engine);
  // It runs the overrides of a subclass, and the state must not stay rewound for their fault.
  core.guard(engine.refresh);
  engine.settle();
  for (const name of plan.startEvents) {
    engine.deliver({ event: createEvent(name), channels: channelsOf(`event.${name}`) });
  }
  engine.emit("start");
  for (const step of missed) {
    redos.pop()?.();
    engine.moment = step;
    engine.deliver(step);
  }
  engine.moment = core;
}

/** Where a data layer notes a container: its engine while it runs, and after `dispose` the last time that it saw. */
export const slotOf = ({ plan }: Engine): string => `container ${plan.identity ?? Math.random()}`;

/** Lets tags fire, unless the same container already runs on this data layer. */
export function render(engine: Engine): void {
  const { core, host } = engine;
  const begin = (): void =>
    core.queue(() => {
      const slot = slotOf(engine);
      const since = core.shared[slot] ?? 0;
      if (typeof since === "number" && !engine.shared.disposed) {
        core.shared[slot] = engine;
        core.bus.on("step", engine.deliver as Listener<unknown>);
        catchUp(engine, since);
      }
      core.waiting--;
    });
  if (host.whenActivated) host.whenActivated(begin);
  else begin();
}

/** All that a container does. */
export function start(plan: Plan, host: Host): Engine {
  const engine = connect(plan, host);
  render(engine);
  playBacklog(engine);
  return engine;
}
