// The package as a user gets it. It is built in a copy, so that other tests keep their `dist`.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ROOT, run } from "../support/project.js";

const SLOW = 600_000;
const readJson = (name) => JSON.parse(readFileSync(join(ROOT, name), "utf8"));
const { exports, version, peerDependencies } = readJson("package.json");
const entries = Object.keys(exports).flatMap((path) => (exports[path].types ? `tagwright${path.slice(1)}` : []));

const work = mkdtempSync(join(tmpdir(), "tagwright-"));
const source = join(work, "source");
afterAll(() => rmSync(work, { recursive: true, force: true }));

async function succeed(cwd, program, ...args) {
  const quiet = { npm_config_prefer_offline: "true", npm_config_audit: "false", npm_config_update_notifier: "false" };
  const { code, stdout, stderr } = await run(program, args, { cwd, env: { ...process.env, ...quiet } });
  expect(code, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

beforeAll(() => {
  const filter = (path) => !/^(node_modules|dist|test|demo|\.git)$/.test(relative(ROOT, path));
  cpSync(ROOT, source, { recursive: true, filter });
  symlinkSync(join(ROOT, "node_modules"), join(source, "node_modules"), "junction");
});

async function packed() {
  await succeed(source, "npm", "pack", "--pack-destination", work);
  return join(work, `tagwright-${version}.tgz`);
}

async function committed() {
  const git = (...args) => succeed(source, "git", "-c", "user.name=test", "-c", "user.email=test@localhost", ...args);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--no-verify", "-m", "Copy");
  return `git+${pathToFileURL(source)}`;
}

/** A new project with only the package in it. Our locked versions let npm take its dependencies from the cache. */
async function install(dir, specifier) {
  const lock = readJson("package-lock.json");
  mkdirSync(dir);
  writeFileSync(join(dir, "package.json"), "{}");
  writeFileSync(join(dir, "package-lock.json"), JSON.stringify({ ...lock, packages: { ...lock.packages, "": {} } }));
  await succeed(dir, "npm", "install", specifier);
  expect(existsSync(join(dir, "node_modules/vitest"))).toBe(false);
  cpSync(join(import.meta.dirname, "fixtures"), dir, { recursive: true });
}

describe.each([
  ["a tarball", packed],
  ["a git URL", committed],
])("installed from %s", (name, publish) => {
  const dir = join(work, name);
  beforeAll(async () => install(dir, await publish()), SLOW);

  test("tagwright build makes a container, with a handler that imports the package", async () => {
    const handler = `import { defineTemplate } from "tagwright";
      export default defineTemplate(({ count }: { count: number }) => console.log("own template", count));`;
    writeFileSync(join(dir, "hello.ts"), handler);
    writeFileSync(
      join(dir, "m.yaml"),
      "id: 1\ntags: [{ id: a, triggers: [{ type: pageView }], template: ./hello.ts }]",
    );
    await succeed(dir, join(dir, "node_modules/.bin/tagwright"), "build", "m.yaml", "--out", "out");
    expect(readFileSync(join(dir, "out/container.js"), "utf8")).toContain("own template");
  });

  test("a strict program type-checks, as does every entry point", async () => {
    writeFileSync(join(dir, "entries.mts"), entries.map((entry, n) => `export * as _${n} from "${entry}";`).join("\n"));
    const tsc = (...args) => succeed(dir, join(ROOT, "node_modules/.bin/tsc"), "--noEmit", "--strict", ...args);
    await tsc("--module", "nodenext", "program.mts");
    await tsc("--module", "nodenext", "--skipLibCheck", "entries.mts");
  });

  if (publish !== packed) return;

  test("none of the frameworks is installed with it", () => {
    expect(Object.keys(peerDependencies).filter((peer) => existsSync(join(dir, "node_modules", peer)))).toEqual([]);
  });

  // React's own entry cannot load without React. test/integrations runs it.
  test.each(entries.filter((entry) => entry !== "tagwright/react"))(
    "importing %s has no side effect",
    async (entry) => {
      const { code, stdout, stderr } = await run(process.execPath, ["side-effects.mjs", entry], { cwd: dir });
      expect([code, stderr]).toEqual([0, ""]);
      const { names, changes } = JSON.parse(stdout);
      expect(names).not.toEqual([]);
      expect(changes).toEqual([]);
    },
  );

  test("the library exports its few names, also to require", async () => {
    const names = await succeed(dir, process.execPath, "-p", "Object.keys(require('tagwright')).join(' ')");
    expect(names.trim().replace("__esModule ", "")).toBe(
      "DataLayer TagManager default defineManifest defineTemplate defineTrigger",
    );
  });

  test("every file that package.json names is there", () => {
    const named = Object.values(exports).flatMap((target) => (target.types ? Object.values(target) : target));
    expect(named.filter((file) => !existsSync(join(dir, "node_modules/tagwright", file)))).toEqual([]);
  });
});
