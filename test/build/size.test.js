import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { build } from "../../src/build/index.ts";
import { project } from "../support/project.js";
import { HANDLER, SIZED, TEMPLATES } from "../support/sized.js";

test.each(SIZED)("a container with %s is at most %i bytes gzipped", async (_, most, manifest) => {
  const folder = project({ "manifest.json": manifest, "handler.js": HANDLER, ...TEMPLATES });
  await build(folder.path("manifest.json"), { out: folder.path("out") });
  expect(gzipSync(folder.read("out/container.js")).length).toBeLessThanOrEqual(most);
});
