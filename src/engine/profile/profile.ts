import type { DataEvent } from "../../data-layer/types.js";
import { toText } from "../text.js";
import type { Engine, Feature, Getter, Occurrence } from "../types.js";
import { type Kind, keepable } from "./fields.js";
import type { ProfileRecord, StoredField } from "./record.js";
import { openProfile, type ProfileStore } from "./store.js";

export interface FieldPlan {
  hash: number;
  kind: Kind;
  when: Occurrence;
  value: Getter;
  dedupe?: Getter;
  within?: number;
}

/** A part of the profile that keeps itself up to date, as the visit does. */
export type Follower = (engine: Engine, store: ProfileStore) => void;

export interface Profile extends ProfileStore {
  fields: Record<string, FieldPlan>;
  field(name: string): unknown;
}

/** How many of a field's latest `dedupe` values are remembered. */
const MOST_KEYS = 100;

/** It is missing until the profile's feature has started. */
export const profileOf = ({ shared }: Engine): Profile | undefined => shared.profile as Profile | undefined;

/** A field as it stands at a time. */
function fieldIn(
  { fields }: ProfileRecord,
  name: string,
  { hash, within = Infinity }: FieldPlan,
  time: number,
): StoredField {
  const { entries = [], keys = [] } = fields[name]?.hash === hash ? fields[name] : {};
  return { hash, entries: entries.filter(([then]) => time - then < within), keys };
}

export const keepsProfile =
  (fields: Record<string, FieldPlan>, purposes: string[], lifetime: number, followVisit?: Follower): Feature =>
  (engine) => {
    const { core, dataLayer } = engine;
    const store = openProfile(engine, purposes, lifetime);
    const valueOfField = (name: string): unknown => {
      const field = fields[name] as FieldPlan;
      return field.kind.read(fieldIn(store.read(), name, field, Date.now()).entries);
    };
    engine.shared.profile = { ...store, fields, field: valueOfField };
    followVisit?.(engine, store);

    for (const [name, field] of Object.entries(fields)) {
      const tag = { id: `profile.${name}` };
      let lastStep: number | undefined;
      const hear = (event: DataEvent): void => {
        // Two alternatives can hear one occurrence.
        if (lastStep === engine.steps) return;
        lastStep = engine.steps;
        const scope = { engine, tag, event };
        const [time, value, key] = [Date.now(), keepable(field.value(scope)), keepable(toText(field.dedupe?.(scope)))];
        if (value === undefined) return;
        store.change((record) => {
          const { hash, entries, keys } = fieldIn(record, name, field, time);
          const added = field.kind.add(entries, value, time);
          if (added === entries || keys.includes(key as string)) return;
          // A field that the manifest no longer has is not kept.
          const kept = Object.entries(record.fields).filter(([other]) => other in fields);
          record.fields = Object.fromEntries(kept);
          record.fields[name] = {
            hash,
            entries: added,
            keys: key ? [key as string, ...keys].slice(0, MOST_KEYS) : keys,
          };
        });
      };
      engine.on(
        "dispose",
        field.when({ engine, tag }, (event) => core.guard(hear, tag.id, event)),
      );
    }

    // Another container on the page may keep a profile too.
    const { getProfile, eraseProfile } = dataLayer;
    dataLayer.getProfile = () => {
      const { active: _, ...visit } = store.read().visit ?? {};
      const earlier = getProfile?.();
      const values = Object.fromEntries(Object.keys(fields).map((name) => [name, valueOfField(name)]));
      return { profile: { ...earlier?.profile, ...values }, visit: { ...earlier?.visit, ...visit } };
    };
    dataLayer.eraseProfile = () => {
      eraseProfile?.();
      engine.step(store.erase);
    };
  };

/** An event goes out under its own name before it does under a wildcard. This hears it ahead of them all. */
export const aheadOfTags =
  (channel: string): Occurrence =>
  ({ engine: { on, bus } }, notify) =>
    on<string[] | undefined>("occurrence", (channels = []) => {
      const [first = ""] = channels;
      const once = (event: unknown): void => {
        bus.off(first, once);
        notify(event as DataEvent);
      };
      if (channels.includes(channel)) bus.all.set(first, [once, ...(bus.all.get(first) ?? [])] as never);
    });
