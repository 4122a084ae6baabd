import type { Value, Values } from "./export.js";
import { Findings, Unsupported } from "./findings.js";
import { helperPath } from "./modules.js";
import { entryOf } from "./names.js";
import type { Reference, Variables } from "./references.js";

/** Names with their values, or the placeholder of such an object. */
export type Table = Record<string, string> | string;

const textOf = (value?: Value): string => (typeof value === "string" ? value : "");

const isRow = (value: Value): value is Values => typeof value === "object" && !Array.isArray(value);

const isSet = (value: Value): boolean =>
  typeof value === "string" ? !/^(|false|none)$/i.test(value) : Object.values(value).some(isSet);

/** The settings of one tag, trigger or variable. It remembers which were read, so that none is dropped unnoticed. */
export class Settings {
  readonly variables: Variables;
  readonly findings = new Findings();
  readonly #values: Values;
  readonly #read = new Set<string>();

  constructor(values: Values, variables: Variables) {
    this.#values = values;
    this.variables = variables;
  }

  #get(key: string): Value | undefined {
    this.#read.add(key);
    return entryOf(this.#values, key);
  }

  /** For settings that have no effect, or none here. */
  ignore(...keys: string[]): void {
    for (const key of keys) this.#read.add(key);
  }

  /** As the export has it. Empty text is missing. */
  raw(key: string): string | undefined {
    return textOf(this.#get(key)) || undefined;
  }

  /** A setting that must be known now: plain text, or constants. */
  known(key: string): string | undefined {
    const raw = this.raw(key);
    const known = raw && this.variables.constantText(raw);
    if (raw && known === undefined) throw new Unsupported(`its setting "${key}" comes from ${raw}, and must be fixed`);
    return known;
  }

  flag(key: string, standard = false): boolean {
    const known = this.known(key);
    return known === undefined ? standard : known === "true";
  }

  /** The export's text with its variables as placeholders. `pick` may choose another form of each. */
  convert(raw: string, pick?: (reference: Reference, before: string, after: string) => string): string {
    return this.variables.rewrite(raw, (name, before, after) => {
      const reference = this.variables.named(name);
      this.findings.absorb(reference.findings);
      return pick?.(reference, before, after) ?? reference.placeholder;
    });
  }

  text(key: string): string | undefined {
    const raw = this.raw(key);
    return raw && this.convert(raw);
  }

  /** A setting without which the whole makes no sense. */
  essential(key: string, pick?: Parameters<Settings["convert"]>[1]): string {
    const raw = this.raw(key);
    if (!raw) throw new Unsupported(`its setting "${key}" is empty`);
    const own = new Settings({}, this.variables);
    const text = own.convert(raw, pick);
    this.findings.absorb(own.findings, true);
    return text;
  }

  list(key: string): string[] {
    return [this.#get(key) ?? []].flat().map(textOf).filter(Boolean);
  }

  /** Two columns of a table, as the export has them. */
  rows(key: string, first: string, second: string): [string, string][] {
    const rows = [this.#get(key) ?? []].flat().filter(isRow);
    return rows.map((row) => [textOf(row[first]), textOf(row[second])]);
  }

  /** A table of names and values, or nothing if it is empty. If a name is known only later, it is a variable. */
  table(key: string, nameColumn: string, valueColumn: string): Table | undefined {
    const rows = this.rows(key, nameColumn, valueColumn).filter(([name]) => name && name !== "__proto__");
    const named = rows.map(([name, value]) => [this.variables.constantText(name), this.convert(value)] as const);
    if (named.every(([name]) => name !== undefined)) return rows.length ? Object.fromEntries(named) : undefined;
    const pairs = rows.map(([name, value]) => ({ name: this.convert(name), value: this.convert(value) }));
    const title = rows.find((_, index) => named[index]?.[0] === undefined)?.[0].replace(/[{}]/g, "");
    return this.variables.add(`Params with ${title}`, {
      type: "module",
      module: helperPath("pairs"),
      params: { pairs },
    });
  }

  /** All the settings as they are, with `change` applied to each text in them. */
  all(change: (text: string, key: string) => unknown): Record<string, unknown> {
    const within = (values: Values): Record<string, unknown> =>
      Object.fromEntries(Object.entries(values).map(([key, value]) => [key, changed(value, key)]));
    const changed = (value: Value, key: string): unknown => {
      if (typeof value === "string") return change(value, key);
      return Array.isArray(value) ? value.map((item) => changed(item, key)) : within(value);
    };
    this.ignore(...Object.keys(this.#values));
    return within(this.#values);
  }

  /** The settings that are in use, and that nothing has read. */
  unread(): string[] {
    return Object.entries(this.#values).flatMap(([key, value]) => (isSet(value) && !this.#read.has(key) ? key : []));
  }
}
