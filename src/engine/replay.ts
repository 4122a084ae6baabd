import type { Step, Stop } from "../data-layer/types.js";
import type { Play } from "./start.js";
import type { Engine } from "./types.js";

/**
 * The library plays a page's queue before `render()`, so that its state can be read at once, while a container plays
 * it to running tags. This replay gives the library's tags the same story: what a tag raises comes before the next
 * queued event, and a queued event has not happened until its turn. `from` and `to` are the times around the queue.
 */
export const asIfLive =
  (engine: Engine, from: number, to: number): Play =>
  (replay) => {
    const { core, hasHappened } = engine;
    // Inside a task of the queue, nothing can come between.
    if (core.page) return core.queue(() => [...replay]);

    const heard = new Set<string>();
    const changed = new Set(core.history.flatMap(({ time, channels }) => (time > from ? channels : [])));
    let hasWritten = false;
    const noteWrites = (step: unknown): void => {
      hasWritten ||= (step as Step).changes.length > 0;
    };
    const hear = (channels: string[] = []): void => {
      for (const channel of channels) heard.add(channel);
    };
    let stopHearing: Stop | undefined;
    engine.hasHappened = (channel) => {
      const time = core.firstSeen.get(channel) ?? 0;
      return heard.has(channel) || (hasHappened(channel) && !(time > from && time <= to));
    };
    core.bus.on("step", noteWrites);

    for (let isGoing = true; isGoing; ) {
      isGoing = false;
      core.queue(() => {
        isGoing = !replay.next().done;
        // After the features' own listeners, one of which sends a page view ahead of the event.
        stopHearing ??= engine.on("occurrence", hear);
      });
    }

    core.bus.off("step", noteWrites);
    engine.hasHappened = hasHappened;
    stopHearing?.();
    // A write during the replay has shown the page's own watchers the state of an earlier moment.
    const paths = [...changed].filter((channel) => channel.startsWith("state."));
    if (hasWritten) core.queue(() => core.publish(undefined, undefined, paths));
  };
