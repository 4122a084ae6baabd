import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { build, diff, releases, rollback } from "../../src/build/index.ts";
import { integrityOf, publish } from "../../src/build/releases.ts";
import { project, ROOT } from "../support/project.js";
import { versionOne } from "../support/relay.js";
import { filesIn, pixelManifest } from "../support/releases.js";

/** A folder in which `release(name)` publishes a small release without compiling one. */
function shelf() {
  const folder = project();
  const out = folder.path("out");
  let day = 10;
  const release = (name, { others = {}, releaseId = name } = {}) => {
    const file = `container.${name}.js`;
    const built = {
      formatVersion: 1,
      releaseId,
      hash: `${name}0000`,
      env: "production",
      builtAt: `2027-01-${day++}T09:00:00.000Z`,
      file,
      integrity: integrityOf(name),
      others: Object.keys(others),
      tags: 1,
      sizes: { gzip: 1234 },
    };
    const files = [[`${file}.map`, "{}"], [file, name], ...Object.entries(others)];
    return publish(out, built, files, { formatVersion: 1, manifest: { tags: [] }, modules: {} });
  };
  const kept = (name) => `out/.releases/${readdirSync(`${out}/.releases`).find((each) => each.startsWith(name))}`;
  return { ...folder, out, release, kept, live: () => folder.read("out/container.js") };
}

test("a rollback restores every file, takes out those of the newer release, and keeps hashed files", async () => {
  const { out, release, read, path } = shelf();
  await release("a", { others: { "server.mjs": "server a" } });
  const first = read("out/release.json");
  await release("b", { others: { "server.mjs": "server b", "relay.mjs": "relay b" } });
  await rollback(out);
  const now = ["container.js", "server.mjs", "release.json", "container.b.js"].map((name) => read(`out/${name}`));
  expect(now).toEqual(["a", "server a", first, "b"]);
  expect(existsSync(path("out/relay.mjs"))).toBe(false);
  await rollback(out, "b");
  expect(read("out/relay.mjs")).toBe("relay b");
});

test("rolls back to what was live before, never to a release that was itself rolled back", async () => {
  const { out, release, live } = shelf();
  for (const name of ["a", "b", "bad"]) await release(name);
  await rollback(out);
  await release("d");
  await rollback(out);
  expect(live()).toBe("b");
  await rollback(out);
  expect(live()).toBe("a");
  await expect(rollback(out)).rejects.toThrow("no release from before the live one");
});

test("building the live release again changes nothing", async () => {
  const { out, release } = shelf();
  for (const name of ["a", "b"]) await release(name);
  const before = filesIn(out);
  await release("b");
  expect(filesIn(out)).toEqual(before);
});

test("asks for a hash when releases share an id", async () => {
  const { out, release, live } = shelf();
  for (const name of ["a", "b"]) await release(name, { releaseId: "7" });
  await expect(rollback(out, "7")).rejects.toThrow("Name one by its hash: b0000, a0000");
  await expect(rollback(out, "8")).rejects.toThrow('has no release "8"');
  await rollback(out, "a000");
  expect(live()).toBe("a");
});

test("rolls back in a copy of the folder, even with its hashed files and release.json gone", async () => {
  const { out, release, path, read } = shelf();
  for (const name of ["a", "b"]) await release(name);
  cpSync(out, path("copy"), { recursive: true });
  for (const name of ["container.a.js", "release.json"]) rmSync(path(`copy/${name}`));
  await rollback(path("copy"), "a");
  expect([read("copy/container.js"), read("copy/container.a.js")]).toEqual(["a", "a"]);
});

test("refuses a damaged release, and one from a newer version, and changes nothing", async () => {
  const { out, release, write, kept, live } = shelf();
  for (const name of ["a", "b"]) await release(name);
  write(`${kept("a")}/container.a.js`, "altered");
  await expect(rollback(out)).rejects.toThrow("has been altered");
  write("out/release.json", { formatVersion: 2 });
  await expect(release("c")).rejects.toThrow("newer Tagwright");
  expect(live()).toBe("b");
});

test.each(["server.mjs", "relay.mjs", "container.a.js.map", "manifest.json", "checksums.json"])(
  "refuses to roll back to a release whose %s has been altered",
  async (name) => {
    const { out, release, read, write, kept } = shelf();
    await release("a", { others: { "server.mjs": "server a", "relay.mjs": "relay a" } });
    await release("b");
    write(`${kept("a")}/${name}`, read(`${kept("a")}/${name}`).replace(/a|}/, "$&$&"));
    const before = filesIn(out);
    await expect(rollback(out)).rejects.toThrow(`${name} has been altered`);
    expect(filesIn(out)).toEqual(before);
  },
);

test("refuses to roll back to a release whose release.json no longer names all its files", async () => {
  const { out, release, write, kept } = shelf();
  const first = await release("a", { others: { "relay.mjs": "relay a" } });
  await release("b");
  write(`${kept("a")}/release.json`, { ...first, others: [] });
  await expect(rollback(out)).rejects.toThrow("release.json has been altered");
});

test("holds a release that has no checksums against its own hash", async () => {
  const { path, read, write } = versionOne();
  const folder = `release/.releases/${readdirSync(path("release/.releases"))}`;
  const { file } = await rollback(path("release"), "live");
  for (const name of ["relay.mjs", "server.mjs", "snippet.html", `${file}.map`]) {
    const whole = read(`${folder}/${name}`);
    write(`${folder}/${name}`, whole.slice(0, -5));
    await expect(rollback(path("release"), "live")).rejects.toThrow(RegExp(`${name}.* has been altered`));
    write(`${folder}/${name}`, whole);
  }
});

test.each([0, 3, 9])("a build that is killed after %i renames leaves nothing behind after the next", async (count) => {
  const { out, release, write, path } = shelf();
  const built = { ...(await release("a")), hash: "k0000", file: "container.k.js", others: ["relay.mjs"] };
  write("out/notes.tmp", "not ours");
  write(
    "killed.mjs",
    `import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    import { publish } from "${pathToFileURL(`${ROOT}/dist/build/releases.js`)}";
    const { renameSync } = fs;
    let left = ${count};
    fs.renameSync = (...names) => (left-- ? renameSync(...names) : process.kill(process.pid, "SIGKILL"));
    syncBuiltinESMExports();
    const files = ["container.k.js.map", "container.k.js", "relay.mjs"].map((name) => [name, "k"]);
    await publish(process.argv[2], ${JSON.stringify(built)}, files, {});`,
  );
  expect(await once(spawn(process.execPath, [path("killed.mjs"), out]), "exit")).toEqual([null, "SIGKILL"]);
  const temporary = () => readdirSync(out, { recursive: true }).filter((name) => name.endsWith(".tmp"));
  expect(temporary().length).toBeGreaterThan(1);

  await release("b");
  expect(temporary()).toEqual(["notes.tmp"]);
  expect(readdirSync(`${out}/.releases`)).toHaveLength((await releases(out)).length);
  expect(existsSync(path("out/relay.mjs"))).toBe(false);
});

test("never removes a file outside the folder, whatever release.json says", async () => {
  const { release, write, read } = shelf();
  write("precious.txt", "mine");
  write("out/release.json", { ...(await release("a")), others: ["../precious.txt"] });
  await release("b");
  expect(read("precious.txt")).toBe("mine");
});

test("the commands list releases, roll back, and exit with 1 for a folder without any", async () => {
  const { out, release, tagwright } = shelf();
  for (const name of ["a", "b"]) await release(name);
  expect((await tagwright("rollback", "out")).stdout).toContain("out now holds release a");
  expect((await tagwright("releases", "out")).stdout).toBe(`release    built (UTC)          environment  tags  gzipped
b (b0000)  2027-01-11 09:00:00  production   1     1,234
a (a0000)  2027-01-10 09:00:00  production   1     1,234    live
`);
  expect((await releases(out)).map(({ live }) => live)).toEqual([false, true]);
  expect(await tagwright("releases", ".")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("holds no releases"),
  });
});

test("compares releases with each other and with manifests, and keeps no notes or public trace of them", async () => {
  const folder = project({ "tags.yaml": pixelManifest("/one") });
  const [manifest, out] = [folder.path("tags.yaml"), folder.path("out")];
  const { release: first } = await build(manifest, { out });
  expect(await diff(out, manifest)).toEqual([]);
  await expect(diff(manifest)).rejects.toThrow("Name a second manifest");
  folder.write("tags.yaml", pixelManifest("/two"));
  const expected = [
    { title: 'Changed tag "Page view" (view)', details: ['Parameter url changes from "/one" to "/two"'] },
  ];
  expect(await diff(out, manifest)).toMatchObject(expected);
  await build(manifest, { out });
  expect(await diff(out)).toMatchObject(expected);
  expect(await diff(`${out}/${first.file}`, `${out}/release.json`)).toMatchObject(expected);
  const { stdout } = await folder.tagwright("diff", `out@${first.releaseId}`, "out", "--json");
  expect(JSON.parse(stdout).changes).toMatchObject(expected);

  expect(readFileSync(`${out}/${first.file}`, "utf8")).toContain("/one");
  const everything = Object.values(filesIn(out)).join();
  for (const secret of ["the board", ...readdirSync(`${out}/.releases`)]) expect(everything).not.toContain(secret);
});

test("tells of a change in a handler's code, and in a module that it imports", async () => {
  const tags = [{ id: "own", triggers: [{ type: "instantly" }], handler: "./own.js" }];
  const own = (call) => `import word from "./word.js"; export default () => ${call}(word);`;
  const folder = project({ "tags.json": { id: 1, tags }, "own.js": own("alert"), "word.js": "export default 1;" });
  const [manifest, out] = [folder.path("tags.json"), folder.path("out")];
  await build(manifest, { out });
  folder.write("word.js", "export default 2;");
  await build(manifest, { out });
  expect(await diff(out)).toMatchObject([{ title: "Changed code" }]);
  folder.write("own.js", own("confirm"));
  expect(await diff(out, manifest)).toMatchObject([{ details: ["The code in ./own.js changed"] }]);
});
