import { z } from "zod";

interface Kinds {
  array: z.ZodArray<z.ZodType>;
  enum: z.ZodEnum;
  lazy: z.ZodLazy<z.ZodType>;
  object: z.ZodObject<Record<string, z.ZodType>>;
  record: z.ZodRecord<z.ZodString, z.ZodType>;
  union: z.ZodUnion<z.ZodType[]>;
}

export const isKind = <Kind extends keyof Kinds>(schema: z.ZodType, kind: Kind): schema is Kinds[Kind] =>
  schema.type === kind;

/** A schema without its `.optional()` and the like. */
export function inner(schema: z.ZodType): z.ZodType {
  if (isKind(schema, "lazy")) return inner(schema.unwrap());
  const { def } = schema;
  return "innerType" in def && def.innerType instanceof z.ZodType ? inner(def.innerType) : schema;
}

/** The alternatives of a union, or else the schema itself. */
export function optionsOf(schema: z.ZodType): z.ZodType[] {
  const bare = inner(schema);
  return isKind(bare, "union") ? bare.options.flatMap(optionsOf) : [bare];
}

/** The alternative of a kind, such as `array`. */
export function optionOf<Kind extends keyof Kinds>(schema: z.ZodType, kind: Kind): Kinds[Kind] | undefined;
export function optionOf(schema: z.ZodType, ...kinds: string[]): z.ZodType | undefined;
export function optionOf(schema: z.ZodType, ...kinds: string[]): z.ZodType | undefined {
  return optionsOf(schema).find(({ type }) => kinds.includes(type));
}

export const isRequired = (schema: z.ZodType): boolean => schema.type !== "optional" && schema.type !== "default";

const oneOf = (names: string[]): string =>
  names.length > 1 ? `${names.slice(0, -1).join(", ")} or ${names.at(-1)}` : names.join("");

function kindOfNumber({ minValue, maxValue, format }: z.ZodNumber): string {
  const [least, most] = [minValue, maxValue].map((bound) => (Math.abs(bound ?? Infinity) < 1e15 ? bound : null));
  const range = most === null ? (least === null ? "" : ` from ${least} up`) : ` from ${least ?? "any"} to ${most}`;
  return `a ${format?.includes("int") ? "whole " : ""}number${range}`;
}

/** What a schema takes, in words that follow "Write". */
export function kindOf(schema: z.ZodType): string {
  const bare = inner(schema);
  const title = schema.meta()?.title ?? bare.meta()?.title;
  if (title) return title;
  if (isKind(bare, "union")) {
    const options = bare.options.filter(({ type }) => type !== "custom");
    return oneOf([...new Set(options.map(kindOf))]);
  }
  if (bare instanceof z.ZodEnum) return oneOf(bare.options.map(String));
  if (bare instanceof z.ZodLiteral) return oneOf([...bare.values].map(String));
  if (bare instanceof z.ZodNumber) return kindOfNumber(bare);
  const kinds: Record<string, string> = {
    string: "text",
    boolean: "true or false",
    array: "a list",
    object: "keys and values",
    record: "keys and values",
  };
  return kinds[bare.type] ?? "any value";
}
