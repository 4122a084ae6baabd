import { request as ask } from "node:http";
import { json } from "node:stream/consumers";
import express from "express";
import { expect, test } from "vitest";
import { createContainer } from "../../src/ssr/index.ts";
import { serve } from "../support/browser.js";
import { imagesOf, pixel } from "../support/server.js";
import { PAGE_VIEW } from "../support/stage.js";

const container = createContainer({
  tags: [
    pixel("url", PAGE_VIEW, { show: "{{page.url}}" }),
    pixel("insecure", PAGE_VIEW, { urls: [{ url: "^http:" }] }),
    pixel("secure", PAGE_VIEW, { urls: [{ url: "^https://shop.test" }] }),
    pixel("thanks", PAGE_VIEW, { urls: [{ url: "/thanks" }] }),
    {
      id: "server",
      runOn: "server",
      triggers: [PAGE_VIEW],
      params: { url: "{{page.url}}" },
      handler: ({ params, dataLayer }) => dataLayer.set("seen", params.url),
    },
  ],
});

/** The pixels that were written, and the address that a server tag saw. */
async function judged(request) {
  const page = container.page(request);
  const pixels = imagesOf(await page.render()).map((src) => decodeURIComponent(src.slice(5)));
  return [pixels, page.dataLayer.get("seen")];
}

const PUBLIC = "https://shop.test/thanks?a=1";
const PROXIED = { host: "app:3000", "x-forwarded-proto": "https", "x-forwarded-host": "shop.test" };

test.each([
  [PROXIED, PUBLIC],
  [{ host: "shop.test", "x-forwarded-proto": "HTTPS, http" }, PUBLIC],
  [{ host: "app", forwarded: 'for=a;Proto=https;host="shop.test:443", for=b;proto=http' }, PUBLIC],
  [{ host: "shop.test", "x-forwarded-for": "192.0.2.1" }, "http://shop.test/thanks?a=1"],
  [{ ...PROXIED, "x-forwarded-host": "a.test/b?" }, "http://app:3000/thanks?a=1"],
  [{ ...PROXIED, "x-forwarded-proto": "javascript" }, "http://app:3000/thanks?a=1"],
])("with %j, what depends on the origin is left to the browser", async (headers, seen) => {
  const node = { method: "GET", socket: {}, url: "/thanks?a=1", headers };
  const fetched = new Request(`http://${headers.host}${node.url}`, { headers });
  for (const request of [node, fetched]) expect(await judged(request)).toEqual([["thanks?"], seen]);
});

test.each([
  [true, [`url?${PUBLIC}`, "secure?", "thanks?"]],
  [false, ["thanks?"]],
])("Express with trust proxy %s writes %j", async (trusts, pixels) => {
  const app = express().set("trust proxy", trusts);
  const origin = await serve(app.use(async (request, response) => response.json(await judged(request))));
  const response = await new Promise((done) => ask(`${origin}/thanks?a=1`, { headers: PROXIED }, done).end());
  expect(await json(response)).toEqual([pixels, PUBLIC]);
});

test("a public address that the site gives is used, when its proxy says the same", async () => {
  expect(await judged({ url: PUBLIC, headers: PROXIED })).toEqual([[`url?${PUBLIC}`, "secure?", "thanks?"], PUBLIC]);
});
