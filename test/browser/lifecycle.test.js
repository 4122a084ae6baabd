// Playwright turns prerendering off and cannot follow a page into the back-forward cache.
// So these pages drive themselves, in a Chromium that nothing is attached to, and tell by their requests what they did.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished, test } from "vitest";
import { containerOf, serve } from "../support/browser.js";
import { CHROMIUM_FLAGS, findProgram } from "../support/programs.mjs";
import { project } from "../support/project.js";
import { INSTANTLY, on, PAGE_VIEW, tag } from "../support/stage.js";
import { soon } from "../support/visit.js";

const pixel = (id, trigger, keys) => tag(id, trigger, { template: "pixel", params: { url: `/hit/${id}` }, ...keys });

/** Opens the first page. A page's `await cue(name)` ends when the test calls `cue(name)`. */
async function unattended(manifest, pages) {
  const container = await containerOf(manifest);
  const hits = [];
  const waiting = new Map();
  const origin = await serve(({ url }, response) => {
    if (url.startsWith("/cue/")) return waiting.set(url.slice(5), response);
    if (url.startsWith("/hit/")) hits.push(url.slice(5));
    if (!pages[url]) return response.end(url === "/container.js" ? container : "");
    response.setHeader("content-type", "text/html");
    response.end(`<!doctype html><script>dataLayer = []; cue = (name) => fetch("/cue/" + name).then((answer) => answer.text());
      say = (name) => fetch("/hit/" + name).then((answer) => answer.text())</script>${pages[url]}`);
  });
  const flags = ["--headless", "--no-sandbox", "--no-first-run", `--user-data-dir=${project().dir}`, ...CHROMIUM_FLAGS];
  const chromium = spawn(findProgram("chromium"), [...flags, "--remote-debugging-pipe", origin], {
    stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
  });
  onTestFinished(async () => {
    chromium.stdio[3].write(`${JSON.stringify({ id: 1, method: "Browser.close" })}\0`);
    await once(chromium, "exit");
  });
  return {
    received: (...names) =>
      soon(() => hits.toSorted())
        .toEqual(names.sort())
        .then(() => hits.splice(0)),
    async cue(name) {
      await soon(() => waiting.has(name)).toBe(true);
      waiting.get(name).end();
    },
  };
}

test("a return from the back-forward cache is one page view, under the consent of now, and reloads no script", async () => {
  const tags = [
    pixel("view", PAGE_VIEW),
    pixel("ad", PAGE_VIEW, { consent: ["ad_storage"] }),
    pixel("once", INSTANTLY),
    tag("script", PAGE_VIEW, { template: "script", params: { url: "/hit/library" } }),
  ];
  const choose = (category) => `document.cookie = 'cc_cookie={"categories":["${category}"]}'`;
  const { received, cue } = await unattended(
    { consent: { sources: ["cookieconsent"] }, tags },
    {
      "/": `<script>${choose("marketing")}</script><script src="/container.js"></script>
        <script>onpageshow = async ({ persisted }) => {
          if (persisted) return setTimeout(say, 200, "restored");
          await cue("leave");
          location.href = "/other";
        }</script>`,
      "/other": `<script>${choose("necessary")}; cue("back").then(() => history.back())</script>`,
    },
  );
  await received("view", "ad", "once", "library");
  await cue("leave");
  await cue("back");
  await received("view", "restored");
});

test("a prerendered page fires nothing until it is opened, and then all that it was told", async () => {
  const tags = [
    pixel("view", PAGE_VIEW),
    pixel("once", INSTANTLY),
    pixel("early", on("early")),
    pixel("late", on("late")),
  ];
  const { received, cue } = await unattended(
    { tags },
    {
      "/": `<script type="speculationrules">{ "prerender": [{ "urls": ["/next"] }] }</script>
        <script>cue("open").then(() => { location.href = "/next"; })</script>`,
      "/next": `<script>dataLayer.push({ event: "early" })</script><script src="/container.js"></script>
        <script>dataLayer.push({ event: "late" }); setTimeout(say, 200, "prerendering-" + document.prerendering)</script>`,
    },
  );
  await received("prerendering-true");
  await cue("open");
  await received("view", "once", "early", "late");
});
