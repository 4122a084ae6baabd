import { isBranch } from "../../data-layer/values.js";
import { literalOf } from "../emit.js";
import type { Piece } from "./passage.js";

/** An expression for a value, and the moment of the module's run from which it can be used. */
export interface Written {
  code: string;
  time: number;
}

export const timeOf = (values: Written[]): number => values.reduce((latest, { time }) => Math.max(latest, time), 0);

export const memberOf = (code: string, keys: string[]): string =>
  code + keys.map((key) => `[${JSON.stringify(key)}]`).join("");

/** The statements of the module that is being written. Each runs as soon as the values in it exist. */
export class Statements {
  readonly #lines: { time: number; pieces: Piece[] }[] = [];
  #names = 0;

  add(time: number, ...pieces: Piece[]): void {
    this.#lines.push({ time, pieces });
  }

  newName(): string {
    return `tagwright$${this.#names++}`;
  }

  declare(time: number, ...pieces: Piece[]): Written {
    const code = this.newName();
    this.add(time, `const ${code} = `, ...pieces, ";");
    return { code, time };
  }

  inOrder(): Piece[][] {
    return this.#lines.toSorted((a, b) => a.time - b.time).map(({ pieces }) => pieces);
  }
}

/** What the data writer leaves to its owner. */
export interface Remaker {
  /** An expression for a value that is more than data, or nothing for one that is data. */
  remake(value: unknown): Written | undefined;
  /** Whether calling the value as a method can reach the rest of its object. */
  readsThis(value: unknown): boolean;
}

/**
 * Writes data as the build left it. An object gets only the keys that some code reads, so a handler that reads
 * `row.id` does not bring the row's notes. Each object is written once, and so stays shared.
 */
export class DataWriter {
  /** The objects that are written with all that they hold. */
  readonly whole = new Set<unknown>();
  readonly #objects = new Map<unknown, Written & { keys: Set<string> }>();
  readonly #statements: Statements;
  readonly #remaker: Remaker;

  constructor(statements: Statements, remaker: Remaker) {
    this.#statements = statements;
    this.#remaker = remaker;
  }

  /** Writes enough of a value for code that follows these keys, and then calls what it finds if `isCalled`. */
  write(value: unknown, keys: string[] = [], isCalled = false): Written {
    const remade = this.#remaker.remake(value);
    if (remade) return remade;
    if (typeof value !== "object" || !value) return { code: literalOf(value) ?? "undefined", time: 0 };
    const [key, ...rest] = keys;
    if (key === undefined || !isBranch(value)) return this.#writeWhole(value);
    if (!Object.hasOwn(value, key)) return key in value ? this.#writeWhole(value) : this.#objectFor(value);
    if (isCalled && !rest.length && this.#remaker.readsThis(value[key])) return this.#writeWhole(value);
    const object = this.#objectFor(value);
    this.#put(value, key, this.write(value[key], rest, isCalled));
    return object;
  }

  #objectFor(value: object): Written & { keys: Set<string> } {
    let object = this.#objects.get(value);
    if (!object) {
      const kind = value instanceof Map ? "new Map()" : value instanceof Set ? "new Set()" : literalOf(value);
      const empty = Array.isArray(value) ? "[]" : Object.getPrototypeOf(value) ? "{}" : "Object.create(null)";
      object = { ...this.#statements.declare(0, kind ?? empty), keys: new Set() };
      this.#objects.set(value, object);
    }
    return object;
  }

  #put(value: object, key: string, { code, time }: Written): void {
    const object = this.#objectFor(value);
    if (object.keys.has(key)) return;
    object.keys.add(key);
    const property = `{ value: ${code}, enumerable: true, writable: true, configurable: true }`;
    const defined = `Object.defineProperty(${object.code}, "__proto__", ${property});`;
    this.#statements.add(time, key === "__proto__" ? defined : `${memberOf(object.code, [key])} = ${code};`);
  }

  #writeWhole(value: object): Written {
    if (this.whole.has(value)) return this.#objectFor(value);
    this.whole.add(value);
    const isFlat = isBranch(value) && Object.values(value).every((item) => Object(item) !== item && literalOf(item));
    if (isFlat && !this.#objects.has(value) && Object.getPrototypeOf(value) && !Object.hasOwn(value, "__proto__")) {
      const entries = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${literalOf(item)}`);
      const literal = Array.isArray(value) ? `[${Array.from(value, literalOf)}]` : `{ ${entries} }`;
      this.#objects.set(value, { ...this.#statements.declare(0, literal), keys: new Set(Object.keys(value)) });
      return this.#objectFor(value);
    }
    const object = this.#objectFor(value);
    const members = Object.entries(value).map(([key, item]) => [key, this.write(item)] as const);
    const entries = value instanceof Map ? [...value] : value instanceof Set ? [...value].map((item) => [item]) : [];
    const rows = entries.map((entry) => entry.map((item) => this.write(item)));
    // All at one moment, so that they keep their order.
    const time = timeOf([...members.map(([, member]) => member), ...rows.flat()]);
    for (const [key, { code }] of members) this.#put(value, key, { code, time });
    for (const row of rows) {
      this.#statements.add(
        time,
        `${object.code}.${value instanceof Map ? "set" : "add"}(${row.map(({ code }) => code)});`,
      );
    }
    return object;
  }
}
