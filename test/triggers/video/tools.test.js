import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { expect, test } from "vitest";
import { loadSuite } from "../../../src/testing/index.ts";
import { serve, site } from "../../support/browser.js";
import { debugContainer, saveVisit } from "../../support/inspector.js";
import { answerFrames, wavRoute } from "../../support/players.js";
import { BROWSER, hook, receiver, relayOf, soon } from "../../support/relay.js";
import { sharedManifest } from "../../support/scenarios.js";

const routes = { "/short.wav": wavRoute(1) };
const params = { data: "{{event.data}}" };
const manifest = sharedManifest({
  tags: [
    { id: "half", triggers: [{ type: "video", percent: [50, 100] }], params },
    { id: "frames", triggers: [{ type: "video", on: ["start", "pause", "complete"], selector: "iframe" }], params },
  ],
});

test("the inspector shows each occurrence, and saves a visit that replays with the same data", async () => {
  const html = `<audio id=v><source src=/short.wav></audio>
    <iframe src="https://www.youtube.com/embed/first?enablejsapi=1"></iframe>
    <iframe src="https://www.youtube.com/embed/news?enablejsapi=1&live"></iframe>
    <iframe src="https://player.vimeo.com/video/111"></iframe>`;
  const code = await debugContainer(manifest);
  const { page, origin } = await site({
    manifest: { tags: [] },
    html,
    path: null,
    routes: { ...routes, "/container.js": code },
  });
  const hasFired = (text) => page.getByRole("button", { name: RegExp(`^${text}`) }).waitFor();
  await answerFrames(page);
  await page.goto(origin);
  for (const _ of [1, 2]) await page.evaluate("v.play(), new Promise((done) => { v.onended = () => done() })");
  for (const frame of page.mainFrame().childFrames()) {
    await soon(() => frame.evaluate("window.isGreeted")).toBe(true);
    await frame.evaluate("with (player) { play(); run(60); pause(); play(); seek(100); end(); }");
  }
  await hasFired("frames Fired 9");
  await hasFired("half Fired 6");

  const { name, yaml } = await saveVisit(page);
  const file = join(dirname(manifest), name);
  writeFileSync(file, yaml);
  const { scenarios } = await loadSuite(manifest, { files: [file] });
  const { fired } = await scenarios[0].run().catch((error) => expect.fail(`${error.message}\n\n${yaml}`));
  expect(fired).toHaveLength(15);
  await page.getByRole("tab", { name: "Timeline" }).click();
  await page.getByText("pause at 60%").first().waitFor();
});

test("a relay tag sends what the page's player did", async () => {
  const crm = await receiver();
  const triggers = [{ type: "video", on: ["progress", "complete"], percent: [50] }];
  const body = { status: "{{event.data.status}}", percent: "{{event.data.percent}}", title: "{{event.data.title}}" };
  const tags = [hook(crm.url, body, { triggers })];
  let relay;
  const fetch = (request, connection) => relay.fetch(request, connection);
  const url = await serve(getRequestListener(fetch, { overrideGlobalObjects: false }));
  const { page, origin } = await site({
    manifest: { relay: { url }, tags },
    context: { userAgent: BROWSER },
    html: "<video id=v title=Intro src=/short.wav></video>",
    routes,
  });
  relay = await relayOf({ relay: { url, origins: [origin] }, tags });
  await page.evaluate("v.play()");
  await soon(() => crm.bodies().sort((a, b) => a.percent - b.percent)).toEqual([
    { status: "progress", percent: 50, title: "Intro" },
    { status: "complete", percent: 100, title: "Intro" },
  ]);
});
