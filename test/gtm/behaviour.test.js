import { expect, test } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { buildContainer } from "../../src/build/container.ts";
import { stubScript } from "../../src/templates/stub.ts";
import { newPage } from "../support/browser.js";
import { imported } from "../support/gtm.js";
import { EXPORT, PLAYS } from "../support/gtm-plays.js";
import { playVisit } from "../support/gtm-visit.js";

async function importAndBuild() {
  const { folder, report } = await imported(EXPORT);
  const { loaded } = await loadManifest(folder.path("out/manifest.yaml"));
  const { code } = await buildContainer(loaded, { env: "production", minify: false });
  return { report, snippet: stubScript("dataLayer"), container: code };
}

let built;
const release = () => (built ??= importAndBuild());

test("every tag of these visits is converted", async () => {
  expect((await release()).report.tags.filter(({ status }) => status !== "converted")).toEqual([]);
});

test.each(PLAYS.map((play) => [play.rule, play]))("%s", async (_, play) => {
  expect(await playVisit(await newPage(), play, await release())).toEqual(play.fired);
});
