import { createHash } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Window } from "happy-dom";
import { expect, test } from "vitest";
import { build, check } from "../../src/build/index.ts";
import { project, ROOT } from "../support/project.js";
import { filesIn, pixelManifest } from "../support/releases.js";

const TAG = { id: "hello", triggers: [{ type: "instantly" }], handler: "./hello.ts" };
const MODULES = {
  "hello.ts": `import { shout } from "loud";
    import mark from "legacy";
    export default ({ tag }: { tag: { id: string } }): void => { (window as any).said = shout(tag.id) + mark; };`,
  "node_modules/loud/package.json": { name: "loud", type: "module", exports: "./index.js" },
  "node_modules/loud/index.js": `export const shout = (text) => text.toUpperCase();
    export const whisper = () => "NEVER CALLED";`,
  "node_modules/legacy/index.js": `module.exports = "!";`,
};
const MANIFESTS = {
  "tags.yaml": "id: 1\ntags:\n  - { id: hello, triggers: [{ type: instantly }], handler: ./hello.ts }\n",
  "tags.json": { id: 1, tags: [TAG] },
  "tags.ts": `import { defineManifest } from "tagwright";
    import hello from "./hello.js";
    const id: number = 1;
    export default defineManifest({ id, tags: [{ id: "hello", triggers: [{ type: "instantly" }], handler: hello }] });`,
};

const buildIn = (folder, name = "tags.yaml", options) =>
  build(folder.path(name), { out: folder.path("out"), ...options });

test.each(Object.keys(MANIFESTS))("builds %s, with a TypeScript handler that imports npm packages", async (name) => {
  const folder = project({ ...MODULES, ...MANIFESTS });
  await buildIn(folder, name);
  const window = new Window({ url: "https://shop.example/" });
  window.eval(folder.read("out/container.js"));
  expect(window.said).toBe("HELLO!");
  expect(folder.read("out/container.js")).not.toContain("NEVER CALLED");
  await window.happyDOM.close();
});

test("writes the release's files, and describes them in release.json", async () => {
  const folder = project({ "tags.yaml": pixelManifest("/hit", "releaseId: spring") });
  const { code, stdout } = await folder.tagwright("build", "tags.yaml", "--out", "out");
  expect([code, stdout]).toEqual([0, expect.stringMatching(/release spring.*1 tag\n.*\d +template pixel.*gzipped/s)]);
  const container = folder.read("out/container.js");
  const release = JSON.parse(folder.read("out/release.json"));
  expect(release).toMatchObject({
    formatVersion: 1,
    releaseId: "spring",
    env: "production",
    integrity: `sha384-${createHash("sha384").update(container).digest("base64")}`,
    sizes: { bytes: container.length, gzip: gzipSync(container, { level: 9 }).length },
  });
  expect(folder.read(`out/${release.file}`)).toBe(container);
  expect(JSON.parse(folder.read(`out/${release.file}.map`)).mappings).toBeTruthy();
  expect(folder.read("out/snippet.html")).toMatch(/window\._ddm.*<script async src=/s);
});

test("bundles only what the manifest uses", async () => {
  const folder = project({
    "few.yaml": pixelManifest("/hit"),
    "more.yaml": pixelManifest("/hit?{{cookie.id}}").replace("pageView", "visible, selector: p"),
  });
  const marks = async (name) => {
    await buildIn(folder, name);
    return ["IntersectionObserver", ".cookie", "withConverter", "__tcfapi"].filter((mark) =>
      folder.read("out/container.js").includes(mark),
    );
  };
  expect(await marks("few.yaml")).toEqual([]);
  expect(await marks("more.yaml")).toEqual(["IntersectionObserver", ".cookie", "withConverter"]);
});

test("adds the inspector only to a debug build, and marks that release", async () => {
  const folder = project({ "tags.yaml": pixelManifest("/hit") });
  for (const debug of [undefined, true]) {
    const { release } = await buildIn(folder, "tags.yaml", { debug });
    expect([release.debug, folder.read("out/container.js").includes("attachShadow")]).toEqual([debug, !!debug]);
  }
});

test("gives the same bytes in any folder, and names no folder in them", async () => {
  const deeper = Object.entries({ ...MODULES, ...MANIFESTS }).map(([name, content]) => [`a b/é/${name}`, content]);
  const [one, other] = [project({ ...MODULES, ...MANIFESTS }), project(Object.fromEntries(deeper))];
  const { release } = await buildIn(one, "tags.ts");
  expect((await buildIn(other, "a b/é/tags.ts")).release.releaseId).toBe(release.releaseId);
  for (const name of ["container.js", `${release.file}.map`, ...release.others]) {
    expect(other.read(`out/${name}`)).toBe(one.read(`out/${name}`));
  }
  for (const text of Object.values(filesIn(one.path("out")))) {
    expect([one.dir, ROOT].filter((dir) => text.includes(dir))).toEqual([]);
  }
});

test("writes in the values of the chosen environment only", async () => {
  const environments = "environments: { production: { host: live.example }, staging: { host: stage.example } }";
  const folder = project({ "tags.yaml": pixelManifest("https://{{env.host}}/", environments) });
  await buildIn(folder);
  expect(folder.read("out/container.js")).toContain("live.example");
  expect(Object.values(filesIn(folder.path("out"))).join()).not.toContain("stage.example");
  await buildIn(folder, "tags.yaml", { env: "staging" });
  expect(folder.read("out/container.js").match(/\w+\.example/g)).toEqual(["stage.example"]);
  await expect(buildIn(folder, "tags.yaml", { env: "stagin" })).rejects.toThrow(/stagin\b/);
});

test("leaves the previous release whole after any fault", async () => {
  const withHandler = (name) => ({ id: 1, tags: [{ ...TAG, handler: name }] });
  const folder = project({
    "tags.yaml": pixelManifest("/hit"),
    "syntax.yaml": "tags: [\n",
    "type.yaml": pixelManifest("/hit").replace("pageView", "pageVeiw"),
    "heavy.yaml": pixelManifest("/other", "policy: { maxBytes: 100 }"),
    "missing.json": withHandler("./nowhere.ts"),
    "broken.json": withHandler("./broken.ts"),
    "broken.ts": "export default (: => 1",
    "package.json": withHandler("./package.ts"),
    "package.ts": `import run from "not-installed"; export default run;`,
  });
  await buildIn(folder);
  const before = filesIn(folder.path("out"));
  for (const [name, words] of [
    ["syntax.yaml", "syntax.yaml"],
    ["type.yaml", "pageVeiw"],
    ["heavy.yaml", "the policy allows 100"],
    ["missing.json", "nowhere.ts"],
    ["broken.json", "broken.ts:1:"],
    ["package.json", "not-installed"],
  ]) {
    await expect(buildIn(folder, name)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(words),
    });
  }
  const { code, stderr } = await folder.tagwright("build", "type.yaml", "--out", "out");
  expect([code, /\n\s+at /.test(stderr)]).toEqual([1, false]);
  expect(filesIn(folder.path("out"))).toEqual(before);
});

test("changes no file when one of them cannot be written", async () => {
  const folder = project({ "tags.yaml": pixelManifest("/one") });
  await buildIn(folder);
  rmSync(folder.path("out/release.json"));
  mkdirSync(folder.path("out/release.json"));
  const before = filesIn(folder.path("out"));
  folder.write("tags.yaml", pixelManifest("/two"));
  await expect(buildIn(folder)).rejects.toThrow("release.json is a folder");
  expect(filesIn(folder.path("out"))).toEqual(before);
});

test("check gives problems in place of throwing", async () => {
  const folder = project({
    "good.yaml": pixelManifest("/hit"),
    "bad.yaml": "tags: [\n",
    "heavy.yaml": pixelManifest("/hit", "policy: { maxBytes: 100 }"),
  });
  expect(await check(folder.path("heavy.yaml"))).toMatchObject([
    { line: 2, message: expect.stringContaining("allows 100") },
  ]);
  expect(await check(folder.path("good.yaml"))).toEqual([]);
  expect(await check(folder.path("bad.yaml"))).toContainEqual(expect.objectContaining({ severity: "error" }));
});
