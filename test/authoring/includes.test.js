import { expect, test } from "vitest";
import { checkManifest } from "../../src/authoring/index.ts";
import { checkFiles, tag } from "../support/checking.js";
import { project } from "../support/project.js";

test("includes follow the manifest's own tags, in the order of their names and in any format", async () => {
  const { tags, told, loaded } = await checkFiles({
    "m.json": { id: 1, include: ["**/*", "!tags/old.*"], tags: [tag({ params: { url: "{{var.to}}" } })] },
    "tags/c.csv": "id,trigger,template,params.url\nc,pageView,pixel,/c",
    "tags/b.yaml": { variables: { to: "/p" }, tags: [tag({ id: "b" })] },
    "tags/d.json": [tag({ id: "d" })],
    "tags/old.json": [tag({ id: "old" })],
    "tags/~$open.xlsx": "",
    "m.scenarios.yaml": "scenarios: []",
    "README.md": "",
  });
  expect(told).toEqual([]);
  expect(tags.map(({ id }) => id)).toEqual(["a", "b", "c", "d"]);
  expect(loaded.files).toHaveLength(4);
  expect(loaded.origin(["tags", 3, "id"])).toEqual({ file: expect.stringMatching(/d\.json$/), place: [0, "id"] });
});

test("a module's path starts at the file that names it", async () => {
  const { tags, told } = await checkFiles({
    "m.yaml": "id: 1\ninclude: tags/a.json",
    "tags/a.json": [tag({ handler: "./code/a.js" })],
    "tags/code/a.ts": "",
  });
  expect([told, tags[0].handler]).toEqual([[], "./tags/code/a.js"]);
});

test("tells each file's problems in that file, even when another cannot be read", async () => {
  const { told } = await checkFiles({
    "m.yaml": "id: 1\nvariables: { v: 1 }\ninclude: [a.yaml, b.yaml, none.yaml, none/*.csv]",
    "a.yaml": "tags: [",
    "b.yaml":
      "prefix: x\nvariables: { v: 2 }\ninclude: m.yaml\ntags:\n  - { id: a, triggers: [{ type: clik }], handler: b.yaml }",
  });
  expect(told).toEqual(
    [
      /^a.yaml:1:8 error: .*never closed/,
      /^b.yaml:1:1 error: .*Settings go in m.yaml/,
      /^b.yaml:2:17 error: .*already defined/,
      /^b.yaml:3:10 error: .*m.yaml → b.yaml → m.yaml/,
      /^b.yaml:5:33 error: .*"click"/,
      /^m.yaml:3:27 error: there is no file "none.yaml"/,
      /^m.yaml:3:38 warning: no file matches/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("checks unsaved text in place of a file's own", async () => {
  const { path } = project({ "m.yaml": "id: 1\ninclude: a.yaml", "a.yaml": [tag()] });
  const texts = new Map([[path("a.yaml"), JSON.stringify([tag({ per: "day" })])]]);
  const { problems } = await checkManifest(path("m.yaml"), { texts });
  expect(problems).toMatchObject([{ file: path("a.yaml"), place: ["tags", 0, "per"] }]);
});
