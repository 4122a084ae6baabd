import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { loadSuite } from "../../src/testing/index.ts";

export const on = (name, more) => [{ type: "event", name, ...more }];

/** A manifest in a folder that lasts for the test file. A tag with no handler or template does nothing. */
export function sharedManifest(manifest, files = {}) {
  const dir = mkdtempSync(join(tmpdir(), "tagwright-"));
  afterAll(() => rmSync(dir, { recursive: true, force: true }));
  const tags = manifest.tags.map((tag) => (tag.template ? tag : { handler: "./nothing.js", ...tag }));
  const all = {
    "nothing.js": "export default () => {};",
    "manifest.json": JSON.stringify({ id: 1, ...manifest, tags }),
    ...files,
  };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(dir, name), text);
  return join(dir, "manifest.json");
}

/** Runs steps against one build of a manifest. `failure` gives what a scenario that must fail says. */
export function sharedSuite(manifest, files) {
  const file = sharedManifest(manifest, files);
  let suite;
  const run = async (steps, more) => {
    suite ??= loadSuite(file);
    return (await suite).run({ steps: steps[0].open ? steps : [{ open: "/" }, ...steps], ...more });
  };
  const failure = async (steps, more) => {
    const error = await run(steps, more).then(
      () => Error("The scenario passed"),
      (thrown) => thrown,
    );
    if (!error.failure) throw error;
    return error.failure;
  };
  return { run, failure, fired: async (steps, more) => (await run(steps, more)).fired.map(({ tag }) => tag) };
}
