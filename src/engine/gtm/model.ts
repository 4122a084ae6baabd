import { pushOwn } from "../../data-layer/array.js";
import { REPLACE } from "../../data-layer/state.js";
import type { Core, DataEvent } from "../../data-layer/types.js";
import type { Branch } from "../../data-layer/values.js";
import { isElement } from "../../manifest/dom.js";
import { shared } from "../signals.js";
import type { Engine } from "../types.js";

/** What Google Tag Manager keeps beside the state, and the events that it raises by itself. */

/** Most of our events that stay in the array. Each may hold an element that has left the page. */
const MOST_SHOWN = 300;

/** What the containers on one page have in common. */
interface Model {
  /** The containers' ids. */
  ids: Set<string>;
  /** The name of the array. */
  array?: string;
  /** Whether one of Google's containers is known to read the array, or to be about to. */
  hasGoogles?: boolean;
  /** Our events that are in the array, oldest first. */
  shown: Branch[];
  /** The events that we raise for the whole page, and that a container of Google's would raise a second time. */
  covered: Set<unknown>;
}

export const modelOf = (core: Core): Model =>
  shared(core, "gtm", () => ({ ids: new Set(), shown: [], covered: new Set() }));

/** Google's "version 1" of the data layer: the last value of each key, as it was written and with nothing merged. */
export const lastPushed = (core: Core): Map<string, unknown> => shared(core, "last pushed", () => new Map());

/** `google_tag_manager`, which Google's own scripts fill too. */
export function googleOf(window: Window): Branch {
  const globals = window as Window & { google_tag_manager?: Branch };
  globals.google_tag_manager ??= {};
  return globals.google_tag_manager;
}

export const arrayIn = (window: Window, name: string): unknown[] => {
  const array = (window as Window & Branch)[name];
  return Array.isArray(array) ? array : [];
};

/** The ids of the containers that Google's snippet has asked for. */
export const googlesIds = ({ document }: Window): string[] =>
  [...document.querySelectorAll<HTMLScriptElement>('script[src*="id=GTM-"]')].flatMap(
    ({ src }) => /[?&]id=(GTM-\w+)/.exec(src)?.[1] ?? [],
  );

export function sharesPageWithGoogle(window: Window, core: Core): boolean {
  const model = modelOf(core);
  model.hasGoogles ||= googlesIds(window).length > 0;
  return model.hasGoogles;
}

/** Takes all but the latest of our events out of the array again. */
export function hideEvents(window: Window, core: Core, kept = 0): void {
  const { shown, array: name = "" } = modelOf(core);
  const array = arrayIn(window, name);
  for (const message of shown.splice(0, shown.length - kept)) {
    if (array.includes(message)) array.splice(array.indexOf(message), 1);
  }
}

/** Gives an event its `gtm.uniqueEventId`, from the count that Google's scripts keep too. */
export function numberEvent(window: Window, message: object): number {
  const { "gtm.uniqueEventId": given } = message as Branch;
  if (typeof given === "number") return given;
  const google = googleOf(window);
  const id = Number(google.sequence) || 1;
  google.sequence = id + 1;
  Reflect.defineProperty(message, "gtm.uniqueEventId", {
    value: id,
    writable: true,
    enumerable: !(Symbol.iterator in message),
  });
  return id;
}

/** Whether the container raised an event by itself, so that a replay of the page has it again. */
export const isAutomatic = (event?: DataEvent): boolean => event?.isAutomatic === true;

/** Writes one of Google's own messages to the state, and delivers its event. Only a task of the queue may call it. */
export function publishMessage(window: Window, core: Core, message: Branch, waits: unknown[] = []): void {
  const { event, ...data } = message;
  const element = isElement(data["gtm.element"]) ? data["gtm.element"] : undefined;
  numberEvent(window, message);
  for (const [key, value] of Object.entries(message)) {
    core.write(key, value, REPLACE);
    lastPushed(core).set(key, value);
  }
  core.publish({ name: `${event}`, timestamp: Date.now(), data, element, isAutomatic: true }, waits);
}

/**
 * Raises one of Google's own events, and gives an item for each tag that it has started: a promise while that runs.
 * The event goes into the array too, unless a container of Google's would then hear it twice.
 */
export function raise({ core, host: { window } }: Engine, message: Branch): unknown[] {
  const waits: unknown[] = [];
  if (!window) return waits;
  const { array, shown } = modelOf(core);
  if (array && !sharesPageWithGoogle(window, core)) {
    numberEvent(window, message);
    shown.push(message);
    core.guard(() => pushOwn(window, core, array, message));
    if (shown.length > MOST_SHOWN) hideEvents(window, core, MOST_SHOWN);
  }
  core.queue(() => publishMessage(window, core, message, waits));
  return waits;
}
