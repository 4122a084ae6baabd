import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { checkManifest } from "../../../src/authoring/index.ts";
import { manifestJsonSchema } from "../../../src/authoring/schema/json-schema.ts";
import { isRequired } from "../../../src/authoring/schema/kinds.ts";
import { CONSENT_SOURCES, TEMPLATES, TRIGGERS, VARIABLES } from "../../../src/definitions/index.ts";
import { PLUGINS } from "../../../src/plugins.ts";
import { checkFiles, tag } from "../../support/checking.js";
import { listDefinitionFiles } from "../../support/definition-files.mjs";
import { project, ROOT } from "../../support/project.js";
import { forSeeds } from "../../support/random.js";
import { webTpl } from "../../support/web-tpl.js";

const typed = ({ name, example }) => ({ type: name, ...example });

/** A manifest that holds the example of every definition. */
const EXAMPLES = {
  id: 1,
  relay: { url: "/collect" },
  consent: { sources: CONSENT_SOURCES.map(typed) },
  variables: Object.fromEntries(VARIABLES.map((each) => [each.name, typed(each)])),
  tags: [
    ...TRIGGERS.map((each) => tag({ id: `on ${each.name}`, urls: [{ path: "/*" }], triggers: [typed(each)] })),
    ...TEMPLATES.map(({ name, example, runOn }) =>
      tag({ id: name, template: name, params: example, runOn: runOn?.[0] }),
    ),
  ],
};
const MODULES = {
  "variables/margin.js": "",
  "templates/url-cleaner.tpl": webTpl({
    type: "MACRO",
    fields: [{ type: "TEXT", name: "keep" }],
    code: "return data.keep;",
  }),
};
const validate = new Ajv({ strict: true }).compile(manifestJsonSchema());
const isValid = (manifest) => validate(JSON.parse(JSON.stringify(manifest)));

test.each([
  ["trigger", TRIGGERS],
  ["variable", VARIABLES],
  ["template", TEMPLATES],
  ["consentSource", CONSENT_SOURCES],
])("every %s has a definition, and each of its keys a description", (kind, definitions) => {
  const names = PLUGINS.map((plugin) => plugin[kind]).filter((name) => name && name !== "custom" && name !== "group");
  expect(definitions.map(({ name }) => name).sort()).toEqual(names.sort());
  const bare = definitions.flatMap(({ name, keys }) =>
    Object.entries(keys.shape).flatMap(([key, part]) =>
      (part.description ?? part.unwrap?.().description) ? [] : `${name}.${key}`,
    ),
  );
  expect(bare).toEqual([]);
});

test("the list of definition files is current", () => {
  expect(readFileSync(join(ROOT, "src/definitions/files.ts"), "utf8")).toBe(listDefinitionFiles());
});

test.each(TEMPLATES)("the library asks for the same params of $name as its schema does", ({ name, keys }) => {
  const { required = [] } = PLUGINS.find(({ template }) => template === name);
  expect(required.toSorted()).toEqual(
    Object.keys(keys.shape)
      .filter((key) => isRequired(keys.shape[key]))
      .sort(),
  );
});

test("every example passes check and the JSON Schema", async () => {
  expect((await checkFiles({ "m.json": EXAMPLES, ...MODULES })).errors).toEqual([]);
  expect([isValid(EXAMPLES), validate.errors]).toEqual([true, null]);
});

test("the JSON Schema takes D-CAT's spelling, and placeholders for any param", () => {
  const triggers = [{ id: "1", type: "dataLayer", name: "a", value: ".*", reverse: false }, { type: "./own.js" }];
  const params = { url: "/a.js", timeout: "{{env.wait}}" };
  expect(isValid({ tags: [tag({ id: 0, firingAmount: "Infinity", triggers, template: "script", params })] })).toBe(
    true,
  );
});

test.each([
  { priorty: 1 },
  { triggers: undefined },
  { triggers: [{ type: "evnt" }] },
  { triggers: [{ type: "event" }] },
  { triggers: [{ type: "anyOf", triggers: [{ type: "click", depth: 5 }] }] },
  { template: "pixle" },
  { template: undefined },
  { params: {} },
])("the JSON Schema refuses a tag with %j", (keys) => {
  expect(isValid({ tags: [tag(keys)] })).toBe(false);
});

test("a wrong value anywhere gives problems with a line, and never an exception", async () => {
  const values = [
    null,
    "",
    "a",
    "(",
    "{{data.a}}",
    "{{var.none}}",
    "{{var.lookup}}",
    "constructor",
    -1,
    true,
    [],
    [null],
    [[]],
    {},
    { a: null },
    undefined,
  ];
  const slots = (holder) =>
    Object.entries(holder).flatMap(([key, value]) => [[holder, key], ...(Object(value) === value ? slots(value) : [])]);
  const { path } = project({ "m.json": "", ...MODULES });
  await forSeeds(150, async (random) => {
    const tags = random.list(1, 3, () => ({
      ...random.pick(EXAMPLES.tags),
      after: [],
      except: [],
      consent: ["a"],
      dedupe: "{{var.regex}}",
      environments: ["production"],
    }));
    const manifest = structuredClone({
      ...EXAMPLES,
      tags,
      environments: { production: { a: 1 } },
      policy: { allowedHosts: ["a"], customCode: false },
    });
    for (let count = 0; count < 3; count++) {
      const [holder, key] = random.pick(slots(random.chance() && manifest.tags?.[0]?.id ? manifest.tags : manifest));
      holder[key] = structuredClone(random.pick(values));
    }
    const { problems } = await checkManifest(path("m.json"), {
      texts: new Map([[path("m.json"), JSON.stringify(manifest)]]),
    });
    expect(problems.filter(({ line }) => !line)).toEqual([]);
  });
});
