import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { Workspace } from "../../../src/studio/server/workspace.ts";
import { project } from "../../support/project.js";
import { SHOP } from "../../support/studio.js";

const EXTRA = "# Chat\n- id: chat\n  triggers: [{ type: instantly }]\n  handler: ./chat.js\n";
const rename = (name) => (file) => Object.assign(file.tags[0], { name });

async function open(folder, name = "tags.yaml") {
  const workspace = new Workspace(folder.path(name), "production");
  await workspace.read();
  const files = () => workspace.saved.files.map(({ shown }) => shown);
  const save = (change, index = 0) => {
    const contents = structuredClone(files()[index]);
    change(contents);
    return workspace.save([contents]);
  };
  return { files, save };
}

test("saves a tag into the include that it came from, which stays open when it is emptied", async () => {
  const manifest = `include: [extra.yaml]\n${SHOP}`;
  const folder = project({ "tags.yaml": manifest, "extra.yaml": EXTRA, "chat.js": "export default () => {};" });
  const { save, files } = await open(folder);
  await save(({ tags }) => Object.assign(tags[0], { paused: true }), 1);
  expect([folder.read("tags.yaml"), folder.read("extra.yaml")]).toEqual([manifest, `${EXTRA}  paused: true\n`]);
  await save(({ tags }) => tags.pop(), 1);
  expect([folder.read("extra.yaml"), files()[1].tags]).toEqual(["# Chat\n[]\n", []]);
});

test("puts a file's first variable above its tags, and takes the key out with its last", async () => {
  const text = "id: 1\ntags: []\n";
  const folder = project({ "tags.yaml": text });
  const { save } = await open(folder);
  await save(({ variables }) => Object.assign(variables, { currency: "EUR" }));
  expect(folder.read("tags.yaml")).toBe("id: 1\nvariables:\n  currency: EUR\ntags: []\n");
  await save(({ variables }) => delete variables.currency);
  expect(folder.read("tags.yaml")).toBe(text);
});

test.each([
  ["UTF-8 with a mark and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["Windows-1252", (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1")],
])("saves a file in %s as it was", async (_, encode) => {
  const text = `# Café\n${SHOP}`;
  const folder = project({ "tags.yaml": encode(text) });
  await (await open(folder)).save(rename("5 € view"));
  expect(readFileSync(folder.path("tags.yaml"))).toEqual(encode(text.replace("Page view", "5 € view")));
});

test("refuses a character that the file's encoding lacks", async () => {
  const { save } = await open(project({ "tags.yaml": Buffer.from(`# Café\n${SHOP}`, "latin1") }));
  await expect(save(rename("页"))).rejects.toThrow("Save the file as UTF-8");
});

test("keeps a file's link and its permissions", async () => {
  const folder = project({ "real.yaml": SHOP });
  const [link, real] = [folder.path("tags.yaml"), folder.path("real.yaml")];
  symlinkSync(real, link);
  chmodSync(real, 0o640);
  await (await open(folder)).save(rename("Visit"));
  expect(folder.read("real.yaml")).toContain("Visit");
  expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o640]);
});

test("does not save over a change that it has not yet read", async () => {
  const folder = project({ "tags.yaml": SHOP });
  const { save } = await open(folder);
  folder.write("tags.yaml", `${SHOP}# Theirs\n`);
  await expect(save(rename("Mine"))).rejects.toThrow("has changed on disk");
  expect(folder.read("tags.yaml")).toBe(`${SHOP}# Theirs\n`);
});

test.each([
  [
    "tags.json",
    { id: 1, tags: [{ id: "a", triggers: [{ type: "pageView" }], template: "pixel", params: { url: "/" } }] },
  ],
  ["tags.ts", `export default { id: 1, tags: [{ id: "a", triggers: [{ type: "pageView" }], handler: () => {} }] };`],
  ["tags.csv", "id,trigger,template,params.url\na,pageView,pixel,/hit\n"],
])("opens %s read-only, and says why", async (name, content) => {
  const { files, save } = await open(project({ [name]: content }), name);
  expect(files()).toMatchObject([{ tags: [{ id: "a" }], readOnly: expect.stringContaining("only save YAML") }]);
  await expect(save(rename("B"))).rejects.toThrow("only save YAML");
});
