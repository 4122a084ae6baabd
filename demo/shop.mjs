import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import express from "express";
import { createCollector } from "./collector.mjs";
import { documentOf } from "./document.mjs";
import { listen } from "./listen.mjs";
import { stateOf } from "./public/state.js";
import { startRelay } from "./relay.mjs";

const BANNER = dirname(createRequire(import.meta.url).resolve("vanilla-cookieconsent"));

/** Serves the shop with the tags of a release folder, and with its collector and relay. */
export async function startShop({ release, port }) {
  const collector = createCollector();
  const relay = await startRelay(release, collector);
  const snippet = await readFile(join(release, "snippet.html"), "utf8");
  const app = express();
  app.post("/relay", relay.respond);
  app.use(collector.routes);
  app.use(express.static(join(import.meta.dirname, "public")));
  app.use("/banner", express.static(BANNER));
  app.get(/^\/container\./, express.static(release));

  app.get("/{*path}", (request, response) => {
    const state = stateOf(request.path, request.headers.cookie);
    const nonce = randomUUID();
    const tags = { head: snippet.replaceAll("<script", `<script nonce="${nonce}"`), body: "" };
    response.set("content-security-policy", `script-src 'nonce-${nonce}'; style-src 'self' 'nonce-${nonce}'`);
    response.status(state.view === "missing" ? 404 : 200).send(documentOf({ state, nonce, tags }));
  });

  const { url, close } = await listen(app, port);
  return { url, hits: collector.hits, close: () => Promise.all([close(), relay.close()]) };
}
