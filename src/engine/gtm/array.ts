import { type ArrayReader, type OwnPushes, type Queued, readArray } from "../../data-layer/array.js";
import { applyPush, commandOf, copyPush } from "../../data-layer/pushes.js";
import { ERASE, REPLACE } from "../../data-layer/state.js";
import type { Core, LiveDataLayer } from "../../data-layer/types.js";
import { type Branch, copy, isPlain, read } from "../../data-layer/values.js";
import type { Note } from "../backlog.js";
import {
  arrayIn,
  googleOf,
  hideEvents,
  lastPushed,
  modelOf,
  numberEvent,
  publishMessage,
  sharesPageWithGoogle,
} from "./model.js";

/** Reads the array as Google Tag Manager does. */

const PAGE_VIEW = "gtm.js";
/** The longest delay that a browser's timer takes. */
const NEVER = 2 ** 31 - 1;

/** `gtag("js", date)` is the same event as that of Google's snippet. */
function eventOf(message: unknown): unknown {
  const [command, name] = commandOf(message);
  if (command === "js") return PAGE_VIEW;
  return command === "event" ? name : read(message, ["event"]);
}

/** The two initializations come just before the first of these. */
const endsSetUp = (message: unknown): boolean =>
  !!eventOf(message) || /^(config|get)$/.test(`${commandOf(message)[0]}`);

/** Google calls back in a task of its own, once for each container, and sets no time limit unless the push does. */
function withCallback(core: Core, fields: Branch, callbackKey: string, timeoutKey: string): Branch {
  const callback = fields[callbackKey];
  if (typeof callback !== "function") return fields;
  const callBack = (): void => {
    for (const id of modelOf(core).ids) setTimeout(() => core.guard(() => callback(id, { tags: [] })));
  };
  return { ...fields, [callbackKey]: callBack, [timeoutKey]: Number(fields[timeoutKey]) || NEVER };
}

/** Whether a script of Google's has pushed an event that we raise ourselves. */
function isEcho(window: Window, core: Core, array: string, event: unknown): boolean {
  const { covered } = modelOf(core);
  const flag = event === "gtm.dom" ? "gtmDom" : event === "gtm.load" && "gtmLoad";
  if (!flag) return covered.has(event) && sharesPageWithGoogle(window, core);
  // The first of them to see a stage sets its flag and pushes it. Any later push is the site's own.
  const key = `echo of ${event}`;
  const isFirst = !core.shared[key] && !!read(googleOf(window), [array, flag]);
  core.shared[key] ||= isFirst;
  return isFirst;
}

/** `pushed` is a copy of the `original`, made as it was pushed. */
function applyMessage(window: Window, dataLayer: LiveDataLayer, pushed: unknown, original: object): void {
  const { core } = dataLayer;
  const [command, name, values] = commandOf(pushed);
  const event = eventOf(pushed);
  const isRepeat = event === PAGE_VIEW && dataLayer.isTriggered(PAGE_VIEW);
  const remember = (key: string, value: unknown): void => {
    core.write(key, value, REPLACE);
    lastPushed(core).set(key, value);
  };
  if (lastPushed(core).delete("eventModel")) core.write("eventModel", undefined, ERASE);
  if (event && !isRepeat) remember("gtm.uniqueEventId", numberEvent(window, original));

  if (command === "js") {
    if (!isRepeat) applyPush(dataLayer, { event, "gtm.start": Number(name) });
  } else if (command === "event") {
    remember("event", name);
    remember("eventModel", values ?? {});
    applyPush(dataLayer, [command, name, withCallback(core, { ...Object(values) }, "event_callback", "event_timeout")]);
  } else if (isPlain(pushed)) {
    const { "gtm.uniqueEventId": _, ...fields } = pushed;
    if (isRepeat) delete fields.event;
    for (const [key, value] of Object.entries(fields)) lastPushed(core).set(key, copy(value));
    applyPush(dataLayer, event ? withCallback(core, fields, "eventCallback", "eventTimeout") : fields);
  } else applyPush(dataLayer, pushed);
}

/** The snippet notes each push, so those that it has not noted stand above it. */
function countAboveSnippet(dataLayer: LiveDataLayer & { p?: Note[] }, earlier: unknown[]): number {
  const noted = new Set(dataLayer.p?.flatMap(([, , , given = []]) => given));
  const first = earlier.findIndex((message) => noted.has(message));
  return first < 0 ? earlier.length : first;
}

export const readArrayLikeGtm =
  (name: string): ArrayReader =>
  (window, dataLayer) => {
    const { core } = dataLayer;
    const model = modelOf(core);
    /** What tags push during start-up waits behind all that the page has queued. */
    let waiting: (() => void)[] | undefined = [];

    const taskFor = (message: unknown, original: unknown): (() => void) | undefined =>
      core.guard(() => {
        const event = eventOf(message);
        const { ownPushes }: OwnPushes = core.shared;
        if (ownPushes?.has(Object(original)) || isEcho(window, core, name, event)) return;
        const pushed = copyPush(message);
        return () => applyMessage(window, dataLayer, pushed, Object(original));
      });
    const hear = (message: unknown): void => {
      const task = taskFor(message, message);
      if (!task) return;
      // Google's snippet has come after all, and its container will play the array from the start.
      if (core.guard(() => read(message, ["gtm.start"]))) hideEvents(window, core);
      if (waiting) waiting.push(task);
      else core.queue(task);
    };
    const earlier = readArray(name, hear)(window, dataLayer).map(({ message }) => message);
    if (model.array) return [];
    model.array = name;

    const isEvent = (): boolean => true;
    const ownEvent = (message: Branch): Queued => ({
      isEvent,
      apply: () => core.queue(() => publishMessage(window, core, message)),
    });
    const queue = earlier.map(
      (original): Queued => ({
        message: original,
        isEvent: endsSetUp,
        apply(message) {
          const task = taskFor(message, original);
          if (task) core.queue(task);
        },
      }),
    );
    const indexOf = (isWanted: (message: unknown) => unknown): number =>
      queue.findIndex(({ message }) => core.guard(isWanted, undefined, message));

    const snippetAt = countAboveSnippet(dataLayer, earlier);
    const startsAt = indexOf((message) => eventOf(message) === PAGE_VIEW);
    if (startsAt < 0 || startsAt > snippetAt) {
      const pageView = { "gtm.start": Date.now(), event: PAGE_VIEW };
      queue.splice(snippetAt, 0, { ...ownEvent(pageView), message: pageView });
      if (startsAt < 0) core.guard(() => arrayIn(window, name).splice(snippetAt, 0, pageView));
    }
    queue.splice(indexOf(endsSetUp), 0, ownEvent({ event: "gtm.init_consent" }), ownEvent({ event: "gtm.init" }));

    const endStartUp = (): void => {
      const tasks = waiting ?? [];
      waiting = undefined;
      core.queue(() => tasks.forEach(core.queue));
    };
    return [...queue, { isEvent, apply: endStartUp, order: Infinity }];
  };
