import { basename } from "node:path";
import { expect, test } from "vitest";
import { understandManifest } from "../../src/authoring/index.ts";
import { InputError, isError } from "../../src/authoring/problems.ts";
import { build } from "../../src/build/build.ts";
import { check } from "../../src/build/check.ts";
import { writeContainer } from "../../src/build/container.ts";
import { compileRelease } from "../../src/build/outputs.ts";
import { writeRelay } from "../../src/build/relay-module.ts";
import { writeServer } from "../../src/build/server.ts";
import { TRIGGERS } from "../../src/definitions/index.ts";
import { project } from "../support/project.js";
import { forSeeds } from "../support/random.js";
import { MODULES, randomManifest } from "../support/random-manifests.js";

const on = [{ type: "event", name: "buy" }];
const relay = { url: "/collect" };
const hook = (keys) => ({
  id: "a",
  runOn: "relay",
  triggers: on,
  template: "webhook",
  params: { url: "https://crm.example/in" },
  ...keys,
});

async function told(manifest, files) {
  const { path } = project({ "manifest.json": { id: 1, ...manifest }, ...files });
  const problems = await check(path("manifest.json"));
  return problems.map(({ file, place, message }) => `${place?.join(".") ?? basename(file)}: ${message}`);
}

/** What the compiler says to a manifest that no check has seen. */
async function refusalOf(file, compile) {
  try {
    await compile((await understandManifest(file)).loaded);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

test("check refuses each random manifest that does not compile for some side, and passes the plain ones", async () => {
  const { path, write } = project();
  const seen = { refused: 0, passed: 0 };
  await forSeeds(300, async (random) => {
    const daring = random.pick([0, 0.1, 0.1, 0.3]);
    const env = random.pick(["production", "staging"]);
    write("manifest.json", randomManifest(random, { daring }));
    const errors = (await check(path("manifest.json"), { env })).filter(isError);
    const refusal = await refusalOf(path("manifest.json"), async (loaded) => {
      await writeContainer(loaded, { env });
      writeServer(loaded, env);
      writeRelay(loaded, env);
    });
    if (refusal) expect(errors, refusal).not.toEqual([]);
    if (!daring) expect(errors).toEqual([]);
    if (refusal) seen.refused++;
    if (!errors.length) seen.passed++;
  });
  expect(Math.min(seen.refused, seen.passed)).toBeGreaterThan(50);
});

test("check refuses a random manifest with modules exactly when bundling does", async () => {
  const { path, write } = project(MODULES);
  await forSeeds(4, async (random) => {
    const manifest = randomManifest(random, { daring: 0, withModules: true });
    for (const tag of manifest.tags) if (tag.handler) tag.handler = `./${random.pick(Object.keys(MODULES))}`;
    write("manifest.json", manifest);
    const errors = (await check(path("manifest.json"), { env: "production" })).filter(isError);
    const options = { env: "production", minify: false };
    const refusal = await refusalOf(path("manifest.json"), (loaded) => compileRelease(loaded, options));
    expect(errors.length > 0, refusal).toBe(!!refusal);
  });
}, 120_000);

test.each(["browser", "server", "relay"])("check finds each faulty module of %s tags at once", async (runOn) => {
  const tags = Object.keys(MODULES).map((name) => ({ id: name, runOn, triggers: on, handler: `./${name}` }));
  expect(await told({ relay, tags }, MODULES)).toEqual([
    ...(runOn === "browser" ? [expect.stringMatching(/^node.js: cannot find "node:os"/)] : []),
    expect.stringMatching(/^syntax.js: Unexpected ";"/),
    expect.stringMatching(/^manifest.json: .*nameless.js has no default export/),
    expect.stringMatching(/^lost.js: cannot find "\.\/nowhere.js"/),
  ]);
});

test("a module that only one environment holds is checked, and a paused tag's is not", async () => {
  const tags = [
    { id: "a", triggers: on, handler: "./syntax.js", environments: ["staging"] },
    { id: "b", triggers: on, handler: "./lost.js", paused: true },
  ];
  expect(await told({ tags }, MODULES)).toEqual([expect.stringMatching(/^syntax.js/)]);
});

test("check and build name the place of data that cannot be built", async () => {
  const { path } = project({
    "manifest.mjs": `export default { id: 1, tags: [
      { id: "a", triggers: [{ type: "pageView" }], template: "request", params: { url: "/e", body: { seen: new Set() } } },
    ] };`,
  });
  const problems = await check(path("manifest.mjs"));
  expect(problems).toMatchObject([
    { place: ["tags", 0, "params", "body", "seen"], line: 2, message: expect.stringContaining("a Set cannot") },
  ]);
  await expect(build(path("manifest.mjs"), { out: path("out") })).rejects.toMatchObject({
    problems: problems.map(({ kind: _, ...problem }) => problem),
  });
});

test("check finds, in every relay tag, what only the relay's half refuses", async () => {
  const variables = { shop: { type: "bucket", buckets: ["a", "b"] } };
  const tags = [
    hook({ id: "fine" }),
    hook({ id: "a", params: { url: "https://{{var.shop}}.crm.example/" } }),
    hook({ id: "b", template: "request", params: { url: "https://crm.example/", headers: { Host: "x" } } }),
  ];
  expect(await told({ relay, variables, tags })).toEqual([
    expect.stringMatching(/^tags.1.params.url: .*choose the host/),
    expect.stringMatching(/^tags.2.params.headers.Host: the relay sets/),
  ]);
});

test("a variable that only the relay can read is refused in a browser tag, and nowhere else", async () => {
  const variables = { ip: "{{visitor.ip}}", id: { type: "constant", value: "{{visitor.id}}", convert: "text" } };
  const sends = hook({ params: { url: "https://crm.example/in", body: ["{{var.ip}}", "{{var.id}}"] } });
  const pixel = { id: "b", triggers: on, template: "pixel", params: { url: "/p?{{var.id}}" } };
  expect(await told({ relay, variables, tags: [sends] })).toEqual([]);
  expect(await told({ relay, variables, tags: [sends, pixel] })).toEqual([
    expect.stringMatching(/^variables.id.value: only the relay knows/),
  ]);
});

test("a relay tag may wait for each occurrence that only a page can tell", async () => {
  const onPage = TRIGGERS.filter(({ sides }) => sides.join() === "browser");
  const tags = onPage.map(({ name, example }) => hook({ id: name, triggers: [{ type: name, ...example }] }));
  expect(tags.length).toBeGreaterThan(7);
  expect(await told({ relay, tags })).toEqual([]);
});
