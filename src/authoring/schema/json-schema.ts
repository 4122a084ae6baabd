import { z } from "zod";
import type { Definition } from "../../definitions/index.js";
import { CONSENT_SOURCES, OWN_TRIGGER, TEMPLATES, TRIGGERS, VARIABLES } from "../../definitions/index.js";
import { children, MEMBER } from "../../definitions/keys.js";
import { manifestKeys, tagKeys } from "./manifest.js";
import { filter, filterGroups, keysOfTrigger, untypedTriggers } from "./triggers.js";
import { variableKeys } from "./variables.js";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

const MODULE_PATH: JsonSchema = { type: "string", pattern: "/|\\.[cm]?[jt]sx?$" };
const PLACEHOLDER: JsonSchema = { type: "string", pattern: "\\{\\{" };

/** Any part of the schema as JSON Schema. A trigger, tag, variable or consent source inside it is a `$ref`. */
export function toJsonSchema(
  schema: z.ZodType,
  annotate?: (part: JsonSchema, source: z.core.$ZodType) => void,
): JsonSchema {
  const { $schema: _, ...json } = z.toJSONSchema(schema, {
    target: "draft-7",
    io: "input",
    unrepresentable: "any",
    override({ jsonSchema: part, zodSchema }) {
      annotate?.(part, zodSchema);
      if (part.properties) part.additionalProperties ??= false;
      if (part.anyOf) part.anyOf = part.anyOf.filter((option) => !option.not);
      if (part.maximum === Number.MAX_SAFE_INTEGER) delete part.maximum;
      delete part.propertyNames;
    },
  });
  return json;
}

/** A name in any letter case. JSON Schema's patterns have no flag for that. */
const anyCase = (names: string[]): JsonSchema => ({
  type: "string",
  pattern: `^(${names.join("|").replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`)})$`,
});

/** Editors offer each `const` with its description. */
const nameOf = (definitions: Definition[], ...others: JsonSchema[]): JsonSchema[] => [
  ...definitions.map(({ name, summary }) => ({ const: name, description: summary })),
  anyCase(definitions.map(({ name }) => name)),
  ...others,
];

const when = (key: string, value: JsonSchema, consequence: JsonSchema): JsonSchema => ({
  if: { type: "object", properties: { [key]: value }, required: [key] },
  // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword.
  then: consequence,
});

/** An object whose `type` picks its other keys. */
function family(types: JsonSchema[], branches: [type: JsonSchema, keys: z.ZodObject][]): JsonSchema {
  return {
    type: "object",
    required: ["type"],
    properties: { type: { description: "The type decides which other keys there are.", anyOf: types } },
    allOf: branches.map(([type, keys]) => {
      const json = toJsonSchema(keys);
      return when("type", type, { ...json, properties: { type: {}, ...json.properties } });
    }),
  };
}

function triggerSchema(): JsonSchema {
  // D-CAT writes these on triggers of every type.
  const unused = z.unknown().optional().describe("It has no effect here.");
  // One schema serves named triggers too, since a second would double the file.
  const label = z.string().optional().describe("For people, and only on a named trigger.");
  const labels = { folder: label, notes: label };
  const typed = family(
    nameOf(TRIGGERS, MODULE_PATH),
    [...TRIGGERS, OWN_TRIGGER].map((definition) => [
      definition === OWN_TRIGGER ? MODULE_PATH : anyCase([definition.name]),
      z.object({ name: unused, value: unused, ...keysOfTrigger(definition).shape, ...labels }),
    ]),
  );
  return { anyOf: [typed, ...Object.values(untypedTriggers).map((keys) => toJsonSchema(keys.extend(labels)))] };
}

function paramsSchema({ keys }: Definition): JsonSchema {
  const json = toJsonSchema(keys);
  const properties = Object.entries(json.properties ?? {}).map(([name, param]) => {
    const { description, ...rest } = typeof param === "object" ? param : {};
    const takesAnyText = rest.type === "string" && !rest.enum && !rest.pattern;
    // An id such as 1234567890 is a number to YAML, and text to us.
    return [name, { description, anyOf: [rest, takesAnyText ? { type: "number" } : PLACEHOLDER] }];
  });
  return { ...json, properties: Object.fromEntries(properties) };
}

function tagSchema(): JsonSchema {
  const json = toJsonSchema(tagKeys);
  const template = { description: tagKeys.shape.template.unwrap().description, anyOf: nameOf(TEMPLATES, MODULE_PATH) };
  return {
    ...json,
    properties: { ...json.properties, template },
    oneOf: ["template", "handler"].map((key) => ({ properties: { [key]: {} }, required: [key] })),
    allOf: TEMPLATES.map((definition) => {
      const params = paramsSchema(definition);
      const required = params.required?.length ? ["params"] : undefined;
      return when("template", anyCase([definition.name]), { type: "object", properties: { params }, required });
    }),
  };
}

/** Strict validators frown on `type: ["string", "number"]`, and take the same as an `anyOf`. */
const withoutTypeLists = (schema: JsonSchema): JsonSchema =>
  JSON.parse(JSON.stringify(schema), (_, part) =>
    Array.isArray(part?.type) ? { ...part, type: undefined, anyOf: part.type.map((type: string) => ({ type })) } : part,
  );

/** The JSON Schema of a manifest in YAML or JSON, for completion and hover help in an editor. */
export function manifestJsonSchema(): JsonSchema {
  const byType = (definitions: Definition[], shared: z.ZodRawShape = {}): JsonSchema =>
    family(
      nameOf(definitions),
      definitions.map(({ name, keys }) => [anyCase([name]), z.object({ ...keys.shape, ...shared })]),
    );
  const plain = (["string", "number", "boolean"] as const).map((type) => ({ type }));
  return withoutTypeLists({
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Tagwright manifest",
    ...toJsonSchema(manifestKeys),
    definitions: {
      tag: tagSchema(),
      trigger: triggerSchema(),
      namedTrigger: toJsonSchema(z.union([MEMBER.trigger, children])),
      filter: { anyOf: [filter, ...Object.values(filterGroups)].map((keys) => toJsonSchema(keys)) },
      variable: { anyOf: [byType(VARIABLES, variableKeys.shape), ...plain] },
      consentSource: { anyOf: [byType(CONSENT_SOURCES), ...nameOf(CONSENT_SOURCES)] },
    },
  });
}
