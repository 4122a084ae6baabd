import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { manifestJsonSchema } from "../../src/authoring/schema/json-schema.ts";
import { ROOT } from "../support/project.js";
import { REFERENCE } from "../support/reference.js";

// After a change to the schema, write these files again: npm run reference

test.each(Object.keys(REFERENCE))("docs/reference/%s says what the schema says", async (name) => {
  await expect(REFERENCE[name]).toMatchFileSnapshot(`../../docs/reference/${name}`);
});

test("the published JSON Schema is current", async () => {
  const biome = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");
  const formatted = execFileSync(process.execPath, [biome, "format", "--stdin-file-path=manifest.schema.json"], {
    cwd: ROOT,
    input: JSON.stringify(manifestJsonSchema(), null, 2),
    encoding: "utf8",
  });
  await expect(formatted).toMatchFileSnapshot("../../docs/manifest.schema.json");
});
