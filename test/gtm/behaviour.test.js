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

const playOf = (words) => PLAYS.find(({ rule }) => rule.includes(words));

test("DOM Ready and Window Loaded come once, though gtag.js pushes them too", async () => {
  const pushes = `google_tag_manager.dataLayer = { gtmDom: true, gtmLoad: true };
    dataLayer.push({ event: "gtm.dom" }, { event: "gtm.load" }, { event: "next" })`;
  const play = playOf("start-up has Google's order");
  const fired = [...play.fired, "next 4"];
  expect(await playVisit(await newPage(), { ...play, act: pushes, fired }, await release())).toEqual(fired);
});

test("beside a container of Google's, a click is heard once and stays out of the array", async () => {
  const visit = {
    path: playOf("a click on a link is two events").path,
    body: `<p id=p></p><script async src="/gtm.js?id=GTM-TEST"></script>`,
    act: `p.click(); dataLayer.push({ event: "gtm.click", "gtm.elementId": "echo" });
      say(dataLayer.filter(({ event }) => event === "gtm.click").length, google_tag_manager["GTM-TEST"])`,
    fired: ["gtm.click p ", "1 undefined"],
  };
  expect(await playVisit(await newPage(), visit, await release())).toEqual(visit.fired);
});
