import { MERGE, write } from "../../data-layer/state.js";
import type { DataEvent } from "../../data-layer/types.js";
import { type Branch, isPlain } from "../../data-layer/values.js";
import { consentState, MOST_HELD } from "../../engine/consent.js";
import { eventId, listenTo, shared } from "../../engine/signals.js";
import { toJson } from "../../engine/text.js";
import type { Engine, HandlerContext, Run, TagPlan } from "../../engine/types.js";

/** How long an event waits for others to share its request. */
const BATCH_TIME = 250;
/** A browser keeps at most 64 KiB of requests alive past their page, for all scripts together. */
const BATCH_LENGTH = 20_000;
const LONGEST_WAIT = 30_000;

/** One firing of a relay tag's stand-in. Its params are the values to send, by their path in the sent event. */
interface Entry {
  run: Run;
  event: DataEvent;
  context: HandlerContext;
}

/** Entries for one occurrence, as one event. */
function toEvent(entries: Entry[], consent: Branch): Branch {
  const [{ event, context }] = entries as [Entry];
  const sent: Branch = {
    name: `${event.name}`,
    id: eventId(event),
    time: event.timestamp,
    page: { url: context.page.url },
    consent,
    tags: entries.map(({ run }) => `${run.tag.id}`),
  };
  for (const entry of entries) {
    for (const [path, value] of Object.entries(entry.context.params)) {
      if (path === "data" ? isPlain(value) : value !== undefined) write(sent, path.split("."), value, MERGE, []);
    }
  }
  return sent;
}

const withConsent = (groups: Entry[][]): Entry[][] =>
  groups.map((group) => group.filter(({ run }) => !run.consent || run.consent())).filter((group) => group.length);

function createOutbox(engine: Engine, url: string, purposes: string[]): (entry: Entry) => void {
  const window = engine.host.window as Window;
  const { document } = window;
  /** By occurrence, oldest first. */
  let waiting: Entry[][] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let failures = 0;

  const flushIn = (delay: number): void => {
    timer ??= setTimeout(flush, delay);
  };

  const post = async (groups: Entry[][], events: string[], keepalive: boolean): Promise<unknown> => {
    // As text/plain it needs no preflight. `sent` lets the relay correct this device's clock.
    const body = `{"version":1,"sent":${Date.now()},"events":[${events}]}`;
    const status = await window.fetch(url, { method: "POST", body, credentials: "include", keepalive }).then(
      (response) => response.status,
      () => 0,
    );
    // It may be the browser's quota that refused it. The relay delivers a repeated id once.
    if (!status && keepalive) return post(groups, events, false);
    if (!status || status === 408 || status === 429 || status >= 500) {
      waiting.unshift(...groups);
      return engine.shared.disposed || flushIn(Math.min(1000 * 2 ** failures++, LONGEST_WAIT));
    }
    failures = 0;
    if (status === 400 && groups[1]) return groups.map((group, index) => post([group], [`${events[index]}`], true));
    const [{ run, event }] = groups[0] as [Entry];
    if (status >= 300) engine.core.report(Error(`The relay answered with ${status}`), run.tag.id, event);
  };

  const flush = (): void => {
    const consent = Object.fromEntries(purposes.map((purpose) => [purpose, consentState(engine).of(purpose)]));
    const groups = withConsent(waiting);
    const events = groups.map((group) => toJson(toEvent(group, consent)));
    waiting = [];
    timer = void clearTimeout(timer);
    while (events[0]) {
      let length = 0;
      const end = events.findIndex((event, index) => {
        length += event.length;
        return index && length > BATCH_LENGTH;
      });
      const count = end < 0 ? events.length : end;
      post(groups.splice(0, count), events.splice(0, count), true);
    }
  };

  // A denial drops what waits, though a grant follows before the next request.
  engine.on("consent", () => {
    waiting = withConsent(waiting);
  });
  for (const stop of [listenTo(document, "visibilitychange", flush), listenTo(window, "pagehide", flush), flush]) {
    engine.on("dispose", stop);
  }

  return (entry) => {
    const { run, event } = entry;
    const group = waiting.find((entries) =>
      entries.every(
        (other) =>
          other.run !== run && eventId(other.event) === eventId(event) && other.event.element === event.element,
      ),
    );
    if (group) group.push(entry);
    else if (waiting.length < MOST_HELD) waiting.push([entry]);
    else throw Error("Dropped a firing: too many wait for the relay");
    if (document.hidden || window.event?.type === "pagehide") queueMicrotask(flush);
    else flushIn(BATCH_TIME);
  };
}

/** Stands in for a relay tag in the browser. `purposes` are those whose consent the relay needs to know. */
export const forwardTo =
  (url: string, purposes: string[]): NonNullable<TagPlan["template"]> =>
  (context: HandlerContext, run) =>
    shared(run.engine, "relay", () => createOutbox(run.engine, url, purposes))({
      run,
      context,
      event: context.event as DataEvent,
    });
