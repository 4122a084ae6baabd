// The two ways to put a release on a site. Each has a middleware that serves the container, and gives a page's HTML.
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import express from "express";
import { loadContainer, middleware } from "tagwright/ssr";
import { cartData, eventOf } from "./public/state.js";

/** The server announces the page, and writes the tags that it can decide. */
export function serverRendering(release) {
  let loaded;
  return {
    // A site loads its container once. Here the studio may build a new release at any time.
    async middleware(request, response, next) {
      const { mtimeMs } = await stat(join(release, "release.json"));
      if (loaded?.mtimeMs !== mtimeMs) loaded = { mtimeMs, handle: middleware(await loadContainer(release)) };
      loaded.handle(request, response, next);
    },
    async render({ tagwright: page }, state) {
      const [event, data] = eventOf(state) ?? [];
      page.dataLayer.set("cart", cartData(state));
      if (event) page.dataLayer.trigger(event, { data });
      return { ...(await page.render()), hasAnnounced: true };
    },
  };
}

/** The browser does it all. */
export const snippetOnly = (release) => ({
  middleware: express.Router().get(/^\/container\./, express.static(release)),
  async render(_request, _state, nonce) {
    const snippet = await readFile(join(release, "snippet.html"), "utf8");
    return { head: snippet.replaceAll("<script", `<script nonce="${nonce}"`), body: "" };
  },
});
