import type { Engine } from "../types.js";
import { profileOf } from "./profile.js";
import type { Entry, Visit } from "./record.js";

/** How scenarios and the inspector give a visitor chosen values. No production container holds this. */

export interface GivenVisitor {
  profile?: Record<string, unknown>;
  visit?: Partial<Omit<Visit, "active">>;
}

/** Writes the values into the profile, as if earlier occurrences had led to them. `null` empties a field. */
export function seedProfile(engine: Engine, { profile: values = {}, visit }: GivenVisitor, time: number): void {
  const profile = profileOf(engine);
  profile?.change((record) => {
    for (const [name, { hash, kind }] of Object.entries(profile.fields)) {
      if (!Object.hasOwn(values, name)) continue;
      const value = values[name] ?? [];
      const isList = Array.isArray(kind.read([])) || values[name] === null;
      const entries = (isList ? [value].flat() : [value]).map((each): Entry => [time, each, 1]);
      record.fields[name] = { hash, entries, keys: [] };
    }
    if (record.visit) record.visit = { ...record.visit, ...visit };
  });
}

/** Has tags read these values whatever happens, and leaves what is stored as it is. */
export function pinProfile(engine: Engine, { profile: values = {}, visit }: GivenVisitor): void {
  const real = profileOf(engine);
  if (!real) return;
  engine.shared.profile = {
    ...real,
    field: (name: string) => (Object.hasOwn(values, name) ? (values[name] ?? undefined) : real.field(name)),
    read() {
      const record = real.read();
      return { ...record, visit: { ...record.visit, ...visit } };
    },
  };
}
