import { existsSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { Workspace } from "../../../src/studio/server/workspace.ts";
import { project } from "../../support/project.js";

const CODE = "export default () => {};\n";
const MANIFEST =
  "id: 1\ninclude: [more/tags.yaml]\ntags:\n  - { id: a, triggers: [{ type: pageView }], handler: ./a.js }\n";

async function open(files) {
  const folder = project({ "site/tags.yaml": MANIFEST, "site/more/tags.yaml": "[]", "site/a.js": CODE, ...files });
  const workspace = new Workspace(folder.path("site/tags.yaml"), "production");
  await workspace.read();
  return { ...folder, workspace, shown: () => workspace.saved.sources.map(({ shown }) => shown) };
}

test("shows the modules that the manifest names, and another once it is asked for", async () => {
  const { workspace, shown } = await open({ "site/b.js": "b", "site/.hidden/c.js": "c", "outside.js": "d" });
  expect(shown()).toMatchObject([{ file: "a.js", text: CODE }]);
  for (const file of ["b.js", "absent.js", ".hidden/c.js", "../outside.js", "tags.yaml"]) await workspace.open(file);
  expect(shown().map(({ file }) => file)).toEqual(["a.js", "b.js"]);
});

test("writes a module only inside the manifest's folder, and never over a file that it has not read", async () => {
  const { workspace, shown, path, read, write } = await open({ "site/b.js": CODE, "outside/a.js": CODE });
  symlinkSync(path("outside"), path("site/link"));
  const save = (file, version = "") => workspace.save([{ file, version, text: "changed" }]);
  const refused = [
    "../new.js",
    path("new.js"),
    "link/new.js",
    "node_modules/new.js",
    ".git/new.js",
    "tagwright.policy.js",
    "new.json",
  ];
  for (const file of refused) await expect(save(file)).rejects.toThrow("is not a module or a template");
  await expect(save("b.js")).rejects.toThrow("has changed on disk");
  write("site/a.js", "theirs");
  await expect(save("a.js", shown()[0].version)).rejects.toThrow("has changed on disk");
  expect([read("site/a.js"), read("site/b.js"), existsSync(path("outside/new.js"))]).toEqual(["theirs", CODE, false]);
});

test("makes a folder's file only beside an included one, and never over one that is there", async () => {
  const { workspace, read } = await open({ "site/more/other.yaml": "a: 1\n" });
  const save = (file) => workspace.save([{ file, version: "", tags: [], triggers: {}, variables: { a: 1 } }]);
  for (const file of ["new.yaml", "../new.yaml", "more/tagwright.policy.yaml"]) {
    await expect(save(file)).rejects.toThrow("not one of the manifest's files");
  }
  await expect(save("more/other.yaml")).rejects.toThrow("is there already");
  await save("more/new.yaml");
  expect([read("site/more/new.yaml"), read("site/tags.yaml")]).toEqual([
    "variables:\n  a: 1\n",
    MANIFEST.replace("tags.yaml]", "tags.yaml, more/new.yaml]"),
  ]);
});
