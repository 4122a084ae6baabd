import { expect, test } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { buildContainer } from "../../src/build/container.ts";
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
