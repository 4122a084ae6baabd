import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/project.js";
import { on, PAGE_VIEW, tag } from "../support/stage.js";
import { visit } from "../support/visit.js";

const routes = { "/klaro.js": readFileSync(`${ROOT}/node_modules/klaro/dist/klaro.js`, "utf8") };
const manifest = {
  consent: { sources: ["klaro"] },
  tags: [
    tag("view", PAGE_VIEW, { consent: ["analytics_storage"] }),
    tag("ad", on("e"), { consent: ["ad_storage"] }),
    tag("video", on("e"), { consent: ["youtube"] }),
  ],
};

/** As Klaro's guide to Consent Mode has it, a declined service tells gtag so, also before a choice. */
const config = (keys = "") => `window.klaroConfig = { acceptAll: true, lang: "en", ${keys} services: [
  { name: "session", purposes: ["functional"], required: true },
  { name: "counter", purposes: ["analytics"], onDecline: () => gtag("consent", "update", { analytics_storage: "denied" }) },
  { name: "banners", purposes: ["marketing"] },
  { name: "youtube", purposes: ["media"] },
] };`;

describe.each([
  ["before", '<script src="/klaro.js"></script>'],
  ["after", '<script defer src="/klaro.js"></script>'],
])("Klaro, loaded %s the container,", (_, script) => {
  const open = (keys) => visit(manifest, { routes, html: `<script>${config(keys)}</script>${script}` });
  const choose = (service, isOn) => `klaro.getManager().updateConsent("${service}", ${isOn});`;
  const SAVE = "klaro.getManager().saveAndApplyConsents();";

  test("holds a new visitor's landing page, withdraws only on saving, and is remembered", async () => {
    const { page, run, fires } = await open();
    await run("_ddm.trigger('e')");
    await fires();
    await page.click("text=That's ok");
    await fires("view", "ad", "video");
    await run(`${choose("banners", false)} _ddm.trigger('e')`);
    await fires("ad", "video");
    await run(`${SAVE} _ddm.trigger('e')`);
    await fires("video");
    await page.reload();
    await run("_ddm.trigger('e')");
    await fires("view", "video");
  });

  test("runs what visitors must opt out of", async () => {
    const { page, run, fires } = await open("optOut: true, default: true,");
    await fires("view");
    await page.click("text=I decline");
    await run("_ddm.trigger('e')");
    await fires();
  });
});

test("Klaro's own elements still start, though the container comes before them", async () => {
  const late = `document.addEventListener("readystatechange", () => document.body.insertAdjacentHTML("beforeend",
    '<img data-name="session" data-src="/hit/own">'), { once: true });`;
  const { urls, fires } = await visit(manifest, {
    routes,
    html: `<script>${config("optOut: true, default: true,")}</script><script src="/klaro.js"></script>`,
    before: late,
  });
  await fires("view");
  await expect.poll(urls).toEqual(["/hit/own"]);
});
