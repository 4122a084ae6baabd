import { expect, test } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { buildContainer } from "../../src/build/container.ts";
import { loadSuite } from "../../src/testing/index.ts";
import { imported } from "../support/gtm.js";
import { randomExport } from "../support/gtm-random.js";
import { forSeeds } from "../support/random.js";

test("any export gives a manifest that passes check and builds, and a report on every tag", () =>
  forSeeds(3, async (random) => {
    const { containerVersion } = randomExport(random, { tags: 30, triggers: 20, variables: 30, oddness: 0.3 });
    const { folder, report, tags } = await imported(containerVersion);
    const { loaded } = await loadManifest(folder.path("out/manifest.yaml"));
    await buildContainer(loaded, { env: "production", minify: false });
    expect(report.tags.map(({ name }) => name)).toEqual(containerVersion.tag.map(({ name }) => name));
    for (const { name, status, reasons } of report.tags) {
      expect([name, name in tags, reasons.length > 0]).toEqual([name, status !== "skipped", status !== "converted"]);
    }
  }));

test("the scenarios of any export pass as they are written", () =>
  forSeeds(2, async (random) => {
    const { containerVersion } = randomExport(random, { tags: 30, triggers: 20, variables: 30, oddness: 0.1 });
    const { folder, report } = await imported(containerVersion);
    const { scenarios } = await loadSuite(folder.path("out/manifest.yaml"));
    expect(scenarios).toHaveLength(report.scenarios);
    for (const { run } of scenarios) await run();
  }));
