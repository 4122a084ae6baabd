import { headPlaceOf } from "./head.js";
import { followOutcome } from "./options/after.js";
import type { Engine, Feature, Option } from "./types.js";

/**
 * The browser's side of server rendering. A page hands over the server's writes and events as queued calls, so each tag
 * goes through the same rounds again, and is left where the server left it. Only the firings are not repeated.
 * A cached container may meet the page of a later release, so this record is as lasting as the public names.
 */
export interface Served {
  /** By tag id, one key for each firing: its event's id, or else its event's name, or else the empty string. */
  keys: Map<string, string[]>;
  /** By tag id, for the tags that others name in `after`. */
  outcomes: Map<string, Promise<unknown>>;
}

const servedTo = ({ host }: Engine, identity: string): Served | undefined =>
  (host.global as { _tagwright?: { served?: Record<string, Served> } } | undefined)?._tagwright?.served?.[identity];

/** For a tag that a server may write: counts the server's firings, and lets each pass by once. */
export const skipsServed =
  (identity: string): Option =>
  (run) => {
    const { fire } = run;
    const keys = servedTo(run.engine, identity)?.keys.get(`${run.tag.id}`);
    if (!keys) return;
    run.count = keys.length;
    run.fire = (firing) => {
      const { event, view } = firing;
      const index = keys.findIndex((key) => key === event?.id || (!view && key === (event?.name ?? "")));
      return index < 0 ? fire(firing) : keys.splice(index, 1);
    };
  };

/** For a tag that keeps one element in the head: the server's is that element, until the tag fires again. */
export const replacesServed =
  (identity: string): Option =>
  (run) => {
    if (servedTo(run.engine, identity)?.keys.has(`${run.tag.id}`)) headPlaceOf(run);
  };

/** Lets `after` wait for what the server has started. */
export const followServed =
  (identity: string): Feature =>
  (engine) => {
    for (const [id, outcome] of servedTo(engine, identity)?.outcomes ?? []) followOutcome(engine, id, () => outcome);
  };
