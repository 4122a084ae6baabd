import { activate, resume } from "./engine.js";
import type { Feature, TagPlan } from "./types.js";

/** A tag's data in a container's table. */
export type Row = unknown[];

export const fromRows = <T>(rows: Row[], make: (row: Row) => T): T[] => rows.map(make);

/**
 * Most tags of a large container wait for one event that never comes on this page. Such a tag stays a row of data
 * until its channel first carries an event, and gets its generator just in time to hear it.
 */
export const sleepers =
  (rowsByChannel: [string, Row[]][], make: (row: Row) => TagPlan): Feature =>
  (engine) => {
    const asleep = new Map(rowsByChannel);
    const rouse = (row: Row): void => {
      const tag = make(row);
      engine.plan.tags.push(tag);
      if (!tag.match || tag.match(engine.page())) resume(activate(engine, tag));
    };
    engine.on<string[] | undefined>("occurrence", (channels) => {
      for (const channel of (asleep.size && channels) || []) {
        const rows = asleep.get(channel);
        if (rows && asleep.delete(channel)) for (const row of rows) engine.core.guard(rouse, undefined, row);
      }
    });
  };
