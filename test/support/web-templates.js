import { test } from "vitest";
import { containerOf, newPage } from "./browser.js";
import { webTpl } from "./web-tpl.js";

export const SITE = "https://www.shop.co.uk";
const GIF = Buffer.from("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==", "base64");

/** Every host is answered here. A path with `missing` is not found, and a script notes its address in `window.ran`. */
async function answer(route, { container, before, headers }, requests) {
  const request = route.request();
  const url = request.url();
  const script = (body) => route.fulfill({ contentType: "text/javascript", body });
  if (url === `${SITE}/container.js`) return script(container);
  if (url.startsWith(SITE) && request.isNavigationRequest()) {
    const body = `<!doctype html><meta charset="utf-8"><title>Shop</title><body><button>Buy</button>
      <script nonce="n0nce">window.dataLayer = []; function gtag() { dataLayer.push(arguments); }
      window.told = []; window.tell = (...values) => void told.push(...values); ${before}</script>
      <script nonce="n0nce" src="/container.js"></script>`;
    return route.fulfill({ contentType: "text/html", headers, body });
  }
  requests.push(`${request.resourceType()} ${url}`);
  if (url.includes("missing")) return route.fulfill({ status: 404 });
  if (request.resourceType() === "script") return script("(window.ran ??= []).push(document.currentScript.src)");
  return route.fulfill(request.resourceType() === "image" ? { contentType: "image/gif", body: GIF } : { body: "" });
}

async function open(container, { path = "/", before = "", headers, referer } = {}) {
  const page = await newPage();
  const requests = [];
  await page.route("**/*", (route) => answer(route, { container, before, headers }, requests));
  await page.goto(SITE + path, { referer });
  return {
    page,
    requests,
    push: (...messages) => page.evaluate((all) => void dataLayer.push(...all), messages),
    /** Takes what the templates have passed to `tell`, once there are so many values. */
    async told(count = 0) {
      await page.waitForFunction((least) => told.length >= least, count, { polling: 10 });
      return page.evaluate(() => told.splice(0));
    },
    fired: () => page.evaluate(() => window.fired?.splice(0).map(([id]) => id) ?? []),
    errors: () =>
      page.evaluate(() => _ddm.events.flatMap(({ name, data }) => (name === "tag-manager:error" ? data.message : []))),
  };
}

/**
 * One container for all tests of a file, each on a page of its own.
 * - `add(id, template, keys)` adds a template's tag, which the event `id` fires. Its code has `tell(...values)`.
 * - `test(name, template, play)` adds one for that test, and gives `play` the page and `fire(fields)`.
 */
export function webTemplates(settings = {}) {
  const manifest = { tags: [], variables: {}, ...settings };
  const files = {};
  let built;

  function file(id, { code, permissions = {}, ...rest }) {
    const keys = [{ key: "tell", execute: true }, ...(permissions.access_globals?.keys ?? [])];
    files[`${id}.tpl`] = webTpl({
      ...rest,
      code: `const tell = () => arguments.forEach((value) => require('callInWindow')('tell', value));\n${code}`,
      permissions: { ...permissions, access_globals: { keys } },
    });
    return `./${id}.tpl`;
  }
  const add = (id, template, keys) =>
    manifest.tags.push({ id, triggers: [{ type: "event", name: id }], template: file(id, template), ...keys });
  const openPage = async (options) => {
    built ??= containerOf(manifest, files);
    return open(await built, options);
  };

  return {
    manifest,
    file,
    add,
    open: openPage,
    test(name, { tag, page, ...template }, play) {
      const id = `case${manifest.tags.length}`;
      add(id, template, tag);
      test(name, async () => {
        const opened = await openPage(page);
        await play({ ...opened, id, fire: (fields) => opened.push({ event: id, ...fields }) });
      });
    },
  };
}
