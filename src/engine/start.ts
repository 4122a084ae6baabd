import type { Queued } from "../data-layer/array.js";
import { channelsOf } from "../data-layer/channels.js";
import { createDataLayer, writeAll } from "../data-layer/data-layer.js";
import { commandOf } from "../data-layer/pushes.js";
import { MERGE, rewind } from "../data-layer/state.js";
import type { ConsentChoices, Core, Listener, LiveDataLayer, Moment, PageState } from "../data-layer/types.js";
import { outsideZone } from "../data-layer/zone.js";
import { applyNotes, type Note, publishRoute, ROUTE } from "./backlog.js";
import { createEngine } from "./engine.js";
import type { Host } from "./host.js";
import { keepMoments, pageStateOf } from "./moments.js";
import { createEvent } from "./signals.js";
import type { Engine, Plan } from "./types.js";

/**
 * `_ddm` before a container arrives. `e` and `l` hold the argument lists of `trigger` and `listen`. Among the events,
 * the snippet queues `_ddm.consent` in the form of gtag's command, and a server its writes as functions.
 */
interface Stub extends Partial<LiveDataLayer> {
  e?: ([name: string, payload?: unknown, choices?: ConsentChoices] | (() => void))[];
  l?: Parameters<LiveDataLayer["listen"]>[];
  p?: Note[];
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
  const choicesIn = (message: unknown): ConsentChoices | undefined => {
    const [, action, choices] = commandOf(message);
    return action === "update" ? (choices as ConsentChoices) : undefined;
  };
  const isEvent = (message: unknown): boolean => typeof message !== "function" && !choicesIn(message);
  const apply = (message: unknown): void => {
    if (typeof message === "function") message();
    else if (isEvent(message)) dataLayer.trigger(...(message as [string]));
    else dataLayer.consent(choicesIn(message) ?? {});
  };
  return [dataLayer, (stub.e?.splice(0) ?? []).map((message) => ({ message, isEvent, apply }))];
}

/** Has all that is queued from now on happen on a page of the past, unless a tag leads the visitor elsewhere meanwhile. */
function goBack(core: Core, host: Host, page?: PageState, present = host.url()): void {
  core.readPage = () => (page && host.url() === present ? page : pageStateOf(host));
}

/** Sets up the data layer with the earlier state, the data queued ahead of the first event, and the start events. */
export function connect(plan: Plan, host: Host): Engine {
  const [dataLayer, calls] = adoptGlobals(host);
  const { core } = dataLayer;
  keepMoments(core, host);
  const pushes = (host.window && plan.array?.(host.window, dataLayer)) || [];
  const routes = applyNotes((dataLayer as Stub).p?.splice(0) ?? [], [...calls, ...pushes], core);
  const landing = routes[0]?.page;
  const firstMove = routes.find(({ page }) => page?.url !== landing?.url)?.order ?? Infinity;
  const isAhead = ({ message, isEvent, order = 0 }: Queued): boolean =>
    order < firstMove && !core.guard(() => isEvent?.(message));
  core.waiting++;
  goBack(core, host, landing);
  for (const queue of [pushes, calls]) {
    while (queue[0] && isAhead(queue[0])) queue[0].apply(queue.shift()?.message);
  }
  for (const name of plan.startEvents) if (!dataLayer.isTriggered(name)) dataLayer.trigger(name);
  const backlog = [...routes, ...calls, ...pushes].sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
  return createEngine(plan, host, dataLayer, backlog);
}

/** Plays the rest of what the page queued, in order, and each on its own page. */
export function playBacklog({ backlog, core, host }: Engine): void {
  const present = host.url();
  let url = present;
  for (const { apply, message, page } of backlog) {
    if (page) goBack(core, host, page, present);
    url = page?.url ?? url;
    core.guard(apply, undefined, message);
  }
  backlog.length = 0;
  goBack(core, host);
  if (url !== present) publishRoute(core);
}

/** Activates the tags, and shows them the start events and then all that they missed. It yields between moments. */
function* catchUp(engine: Engine, since: number): Generator<void> {
  const { core, plan } = engine;
  const missed = core.history.filter(
    ({ time, event }) => time > since && !plan.startEvents.includes(event?.name as string),
  );
  while (missed[0] && !missed[0].event && !missed[0].channels.includes(ROUTE)) missed.shift();
  const redos = [...missed].reverse().map(({ changes }) => rewind(core.state, changes));
  const enter = (moment: Moment): void => {
    const { url } = engine.page();
    engine.moment = moment;
    if (url !== engine.page().url) engine.deliver({ channels: [ROUTE] });
  };

  const firstPage = missed[0]?.page;
  // A landing page that the visitor has left keeps the choices of that time.
  const choices = missed.find(({ page }) => page?.url !== firstPage?.url)?.choices ?? {};
  engine.moment = { time: Infinity, choices, page: firstPage?.url === engine.page().url ? undefined : firstPage };
  for (const feature of plan.features) core.guard(feature, undefined, engine);
  // It runs the overrides of a subclass, and the state must not stay rewound for their fault.
  core.guard(engine.refresh);
  engine.settle();
  for (const name of plan.startEvents) {
    engine.deliver({ event: createEvent(name), channels: channelsOf(`event.${name}`) });
  }
  engine.emit("start");
  for (const step of missed) {
    yield;
    enter({ ...engine.moment, page: step.page });
    redos.pop()?.();
    engine.moment = step;
    engine.deliver(step);
  }
  if (missed.length) yield;
  enter(core);
}

/** Where a data layer notes a container: its engine while it runs, and after `dispose` the last time that it saw. */
export const slotOf = ({ plan }: Engine): string => `container ${plan.identity ?? Math.random()}`;

function* begin(engine: Engine): Generator<void> {
  const { core } = engine;
  const slot = slotOf(engine);
  const since = core.shared[slot] ?? 0;
  if (typeof since === "number" && !engine.shared.disposed) {
    core.shared[slot] = engine;
    core.bus.on("step", engine.deliver as Listener<unknown>);
    yield* catchUp(engine, since);
  }
  core.waiting--;
}

/** Runs a replay to its end, in tasks of the queue. */
export type Play = (replay: Generator<void>) => void;

/** Lets tags fire, unless the same container already runs on this data layer. */
export function render(engine: Engine, play: Play = (replay) => engine.core.queue(() => [...replay])): void {
  const start = (): void => outsideZone(() => play(begin(engine)));
  if (engine.host.whenActivated) engine.host.whenActivated(start);
  else start();
}

/** All that a container does. */
export function start(plan: Plan, host: Host): Engine {
  const engine = connect(plan, host);
  render(engine);
  playBacklog(engine);
  return engine;
}
