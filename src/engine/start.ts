import type { Queued } from "../data-layer/array.js";
import { channelsOf } from "../data-layer/channels.js";
import { createDataLayer, writeAll } from "../data-layer/data-layer.js";
import { MERGE, undo } from "../data-layer/state.js";
import type { DataEvent, LiveDataLayer, Moment, Step } from "../data-layer/types.js";
import { createEngine } from "./engine.js";
import type { Host } from "./host.js";
import type { Engine, Plan } from "./types.js";

/** `_ddm` before a container arrives. `e` and `l` hold the argument lists of `trigger` and `listen`. */
interface Stub extends Partial<LiveDataLayer> {
  e?: Parameters<LiveDataLayer["trigger"]>[];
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
  const queued = (stub.e?.splice(0) ?? []).map((args: unknown[]) => {
    // The snippet queues `_ddm.consent` among the events, in the form of gtag's command.
    const choices = args?.[2] as Record<string, boolean> | undefined;
    const apply = (): void =>
      choices ? dataLayer.consent(choices) : dataLayer.trigger(...(args as Parameters<LiveDataLayer["trigger"]>));
    return { message: args, isEvent: !choices, apply };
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

function deliver(engine: Engine, { event, channels, waits }: Partial<Step> & Pick<Step, "channels">): void {
  if (event) engine.emit("occurrence");
  for (const channel of channels) engine.emit(channel, event);
  engine.settle(waits);
}

/** Activates the tags, and shows them the start events and then all that they missed, each in its own moment. */
function catchUp(engine: Engine, since: number): void {
  const { core, plan } = engine;
  const unseen = core.history.filter(
    ({ time, event }) => time > since && !plan.startEvents.includes(event?.name ?? ""),
  );
  const first = unseen.findIndex(({ event }) => event);
  const missed: (Step & Moment)[] = [];
  let { state } = core;
  for (const step of first < 0 ? [] : unseen.slice(first).reverse()) {
    missed.push({ ...step, state });
    state = step.changes.reduceRight(undo, state);
  }

  engine.moment = { state, time: Infinity, choices: {} };
  for (const feature of plan.features) core.guard(() => feature(engine));
  engine.refresh();
  engine.settle();
  for (const name of plan.startEvents) {
    const event: DataEvent = { name, timestamp: Date.now() };
    deliver(engine, { event, channels: channelsOf(`event.${name}`) });
  }
  engine.emit("start");
  for (const step of missed.reverse()) {
    engine.moment = step;
    deliver(engine, step);
  }
  engine.moment = core;
}

/** Lets tags fire, unless the same container already runs on this data layer. */
export function render(engine: Engine): void {
  const { core, host, plan } = engine;
  const begin = (): void =>
    core.queue(() => {
      // `true` while the container runs. After `dispose`, the time up to which it has seen the history.
      const key = `container ${plan.identity ?? Math.random()}`;
      const since = core.shared[key] ?? 0;
      const hear = (step: unknown): void => deliver(engine, step as Step);
      if (since !== true && !engine.shared.disposed) {
        core.shared[key] = true;
        core.bus.on("step", hear);
        engine.on("dispose", () => {
          core.bus.off("step", hear);
          core.shared[key] = core.history.at(-1)?.time;
        });
        catchUp(engine, since as number);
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
