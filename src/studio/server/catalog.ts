import { z } from "zod";
import { type JsonSchema, toJsonSchema } from "../../authoring/schema/json-schema.js";
import { manifestKeys, policyKeys, tagKeys, urlRule } from "../../authoring/schema/manifest.js";
import { filter, keysOfTrigger, untypedTriggers } from "../../authoring/schema/triggers.js";
import { variableKeys } from "../../authoring/schema/variables.js";
import type { Definition, TriggerDefinition } from "../../definitions/index.js";
import { CONSENT_SOURCES, OWN_TRIGGER, TEMPLATES, TRIGGERS, VARIABLES } from "../../definitions/index.js";
import { SYNTAXES } from "../../definitions/keys.js";
import type { Catalog, Kind } from "../protocol.js";
import { settingsOf } from "./files.js";

/** A key that holds a CSS selector says so as its `format`. */
const formSchema = (keys: z.ZodType): JsonSchema =>
  toJsonSchema(keys, (part, source) => {
    part.format ??= SYNTAXES.get(source)?.syntax;
  });

const kindOf = ({ name, summary, example }: Definition, keys: z.ZodObject): Kind => ({
  name,
  summary,
  example,
  schema: formSchema(keys),
});

const triggerKind = (definition: TriggerDefinition): Kind => ({
  ...kindOf(definition, keysOfTrigger(definition)),
  isCondition: definition.kind === "condition",
  group: definition.kind === "condition" ? "A condition holds" : "Something happens",
});

/** The schema, in the parts that the forms are made from. */
export const catalog = (): Catalog => ({
  tag: formSchema(tagKeys),
  urlRule: formSchema(urlRule),
  filter: formSchema(filter),
  triggerUse: formSchema(untypedTriggers.use),
  triggers: TRIGGERS.map(triggerKind),
  ownTrigger: triggerKind(OWN_TRIGGER),
  variables: VARIABLES.map((each) => kindOf(each, z.object({ ...each.keys.shape, ...variableKeys.shape }))),
  templates: TEMPLATES.map((each) => ({
    ...kindOf(each, each.keys),
    group: each.group ?? "General",
    runOn: each.runOn,
    consent: each.consent,
  })),
  settings: formSchema(z.object(settingsOf(manifestKeys.shape) as z.ZodRawShape)),
  policy: formSchema(policyKeys),
  consentSources: CONSENT_SOURCES.map((each) => kindOf(each, each.keys)),
});
