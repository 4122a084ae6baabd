import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { build, check, diff, releases, rollback } from "../../src/build/index.ts";
import { importGtm } from "../../src/gtm/index.ts";
import { loadContainer } from "../../src/ssr/index.ts";
import { loadSuite } from "../../src/testing/index.ts";
import { SHOP } from "./shop.js";
import { SITE, written } from "./written.js";

describe("a released manifest", () => {
  test.each(["manifest.yaml", "shop.yaml", "publisher.yaml", "campaigns.yaml", "travel.ts"])(
    "%s passes its scenarios and their snapshots",
    async (name) => {
      const { scenarios } = await loadSuite(written().path(`manifests/${name}`));
      expect(scenarios).not.toEqual([]);
      for (const { run } of scenarios) await run();
    },
  );

  test("fails when it no longer sends what the released snapshot holds", async () => {
    const { path, read, write } = written();
    const snapshot = "manifests/campaigns.scenarios.yaml.snap";
    write(snapshot, read(snapshot).replaceAll("https://", "https://old."));
    const { scenarios } = await loadSuite(path("manifests/campaigns.yaml"));
    await expect(scenarios[0].run()).rejects.toThrow(/snapshot/);
  });
});

describe("a released folder", () => {
  async function renderedPixel(folder) {
    const faults = [];
    const page = (await loadContainer(folder)).page({ url: `${SHOP}/thanks`, onError: (error) => faults.push(error) });
    page.dataLayer.trigger("view_item", { data: { sku: "A1" }, dd: { user: { tier: "gold" } } });
    const { body, fired } = await page.render();
    expect([fired, faults]).toEqual([["product"], []]);
    return /src="(.*?)"/.exec(body)[1].replaceAll("&amp;", "&");
  }

  test("renders on a server, and serves its container", async () => {
    const { path, read } = written();
    expect(await renderedPixel(path("release"))).toBe("/hit/product?v=2&sku=A1&tier=gold");
    const answer = await (await loadContainer(path("release"))).serve(new Request(`${SHOP}/container.js`));
    expect(await answer.text()).toBe(read("release/container.js"));
  });

  test("lists its releases, and rolls back", async () => {
    const { path, read, json } = written();
    const [live, earlier, ...others] = await releases(path("release"));
    expect([live, earlier.live, others]).toMatchObject([{ ...json("release/release.json"), live: true }, false, []]);
    expect((await rollback(path("release"))).hash).toBe(earlier.hash);
    expect(read("release/container.js")).toBe(read(`release/${earlier.file}`));
    expect(await renderedPixel(path("release"))).toBe("/hit/product?v=1&sku=A1&tier=gold");
  });

  test("says what its last release changed, and finds no change in the manifest that it was built from", async () => {
    const { path } = written();
    expect(await diff(path("release"))).toMatchObject([
      { kind: "changed", subject: "tag", id: "product", details: [expect.stringMatching(/v=1.*v=2/)] },
    ]);
    expect(await diff(path("release"), SITE)).toEqual([]);
  });

  test("takes a new release, keeps its own, and can go back to them file for file", async () => {
    const { path, read, write, json } = written();
    const names = readdirSync(path("release")).filter((name) => name !== ".releases");
    const files = () => names.map((name) => read(`release/${name}`));
    const [before, { hash }] = [files(), json("release/release.json")];
    write(
      "next.yaml",
      "id: 1001\ntags: [{ id: a, triggers: [{ type: pageView }], template: pixel, params: { url: /a } }]",
    );
    expect((await build(path("next.yaml"), { out: path("release") })).release.previous).toBe(hash);
    expect(await releases(path("release"))).toHaveLength(3);
    expect(await diff(path("release"))).toContainEqual(expect.objectContaining({ kind: "removed", id: "crm" }));
    await rollback(path("release"));
    expect(files()).toEqual(before);
  });
});

describe("a released import", () => {
  test("still passes the check, with its module", async () => {
    const problems = await check(written().path("imported/manifest.yaml"));
    expect(problems.filter(({ severity }) => severity === "error")).toEqual([]);
  });

  test("has a report.json whose every key and value today's import also gives, but for the wording", async () => {
    const { path, read, json } = written();
    await importGtm(path("export.json"), { out: path("again") });
    const isSentence = (key, value) => typeof value === "string" && key !== "name" && value.includes(" ");
    const report = JSON.parse(read("imported/report.json"), (key, value) =>
      isSentence(key, value) ? expect.any(String) : value,
    );
    expect(report.counts).toEqual({ converted: 2, partial: 1, skipped: 1 });
    expect(json("again/report.json")).toMatchObject(report);
  });
});
