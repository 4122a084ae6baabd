import { expect, test } from "vitest";
import { draftOf } from "../../../src/studio/app/state/draft.ts";
import { withMoved } from "../../../src/studio/app/state/folders.ts";
import { usersOf, withUsesRenamed } from "../../../src/studio/app/state/uses.ts";

const fileOf = (file, contents) => ({ file, version: "1", tags: [], triggers: {}, variables: {}, ...contents });
const draft = (contents, sources = []) => draftOf({ files: [fileOf("tags.yaml", contents)], sources });
const renamed = (before, kind, from, to) => withUsesRenamed(before, kind, from, to, () => true).draft;
const valuesOf = (items) => items.map(({ value }) => value);

test("a variable is renamed wherever it is read, and not in a longer name, an escaped one or plain text", () => {
  const contents = (name) => ({
    tags: [
      {
        triggers: [
          { type: "event", where: [{ any: [{ variable: `var.${name}` }] }] },
          { type: "variable", name: `var.${name}` },
        ],
        params: { url: `{{ var.${name} }} {{var.a.b}} {{var.ab}} \\{{var.a}}`, variable: "var.a", name: "var.a" },
      },
    ],
    triggers: { t: [{ type: "datalayer", name: "var.a", equals: `{{var.${name}}}` }] },
    variables: { short: `{{var.${name}}}`, table: { type: "lookup", input: `var.${name}` } },
    settings: { consent: { region: `var.${name}` } },
  });
  const [after, wanted] = [renamed(draft(contents("a")), "variables", "a", "$& z"), draft(contents("$& z"))];
  for (const part in wanted) expect(valuesOf(after[part])).toEqual(valuesOf(wanted[part]));
  expect(usersOf(after, "variables", "$& z").map(([part]) => part)).toEqual([
    "tags",
    "triggers",
    "variables",
    "variables",
    "settings",
  ]);
});

test("a trigger's name follows into groups and exceptions, and a tag's id into the tags that wait for it", () => {
  const tag = (use, id) => ({
    triggers: [{ type: "anyOf", triggers: [{ use }] }, { any: [{ all: [{ use }] }] }],
    except: { use },
    after: [id, "other"],
    setupTag: { id, stopOnFailure: true },
    params: { use: "a", after: 1 },
  });
  const after = renamed(renamed(draft({ tags: [tag("a", 1)] }), "triggers", "a", "b"), "tags", "1", "one");
  expect(valuesOf(after.tags)).toEqual([tag("b", "one")]);
});

test("scenarios follow a rename where they mean that tag or variable, and nowhere else", () => {
  const text = (tag, variable) => `ignore: [${tag}]   # buy
scenarios:
  - name: buy
    stubs: { ${tag}: fails }
    steps:
      - { push: { event: buy }, variables: { ${variable}: 1 }, expect: [{ tag: ${tag}, params: { buy: buy } }] }
      - not: ${tag}
        counts: { ${tag}: 1 }
`;
  const before = draft({}, [{ file: "tags.scenarios.yaml", text: text("buy", "buy") }]);
  const after = renamed(renamed(before, "tags", "buy", "a, b"), "variables", "buy", "404");
  expect(valuesOf(after.sources)).toEqual([text('"a, b"', '"404"')]);
});

test("what cannot be edited keeps the old name, and is listed", () => {
  const before = draft({ tags: [{ after: "a" }] });
  expect(withUsesRenamed(before, "tags", "a", "b", () => false)).toEqual({
    draft: before,
    changed: [],
    left: before.tags,
  });
});

test.each([
  ["the folder's own file", "plain", "Ads", "folders/ads.yaml"],
  ["the file of the folder around a new one", "plain", "Ads/Meta", "folders/ads.yaml"],
  ["a new file beside the other folders'", "ad", "Live chat", "folders/live-chat.yaml"],
  ["the main file when it leaves all folders", "ad", "", "tags.yaml"],
  ["no other file where files are not kept by folder", "ours", "New", "team.yaml"],
])("a moved tag goes to %s", (_, id, folder, file) => {
  const files = [
    fileOf("tags.yaml", { tags: [{ id: "plain" }] }),
    fileOf("team.yaml", {
      tags: [
        { id: "ours", folder: "A" },
        { id: "also", folder: "B" },
      ],
    }),
    fileOf("folders/ads.yaml", { tags: ["ad", "ad-2"].map((id) => ({ id, folder: "Ads" })) }),
  ];
  const before = draftOf({ files, sources: [] });
  const { key } = before.tags.find(({ value }) => value.id === id);
  const moved = withMoved(before, files, "tags", new Set([key]), folder).tags.find((tag) => tag.key === key);
  expect([moved.file, moved.value.folder ?? ""]).toEqual([file, folder]);
});

test("renames follow into the profile's fields, and a field's into its parts", () => {
  const contents = (trigger, variable, field) => ({
    tags: [{ params: { url: `{{profile.${field}.0.id}} {{profile.seenBefore}}` } }],
    settings: { profile: { fields: { n: { when: [{ use: trigger }], sum: `{{var.${variable}}}` } } } },
  });
  let after = draft(contents("Buy", "a", "seen"));
  expect(usersOf(after, "triggers", "Buy").map(([part]) => part)).toEqual(["settings"]);
  after = renamed(
    renamed(renamed(after, "triggers", "Buy", "Order"), "variables", "a", "b"),
    "profile",
    "seen",
    "last",
  );
  const wanted = draft(contents("Order", "b", "last"));
  for (const part in wanted) expect(valuesOf(after[part])).toEqual(valuesOf(wanted[part]));
});
