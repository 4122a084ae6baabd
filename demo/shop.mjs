import { randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import express from "express";
import { createCollector } from "./collector.mjs";
import { documentOf } from "./document.mjs";
import { listen } from "./listen.mjs";
import { stateOf } from "./public/state.js";
import { startRelay } from "./relay.mjs";
import { serverRendering, snippetOnly } from "./tagging.mjs";

const BANNER = dirname(createRequire(import.meta.url).resolve("vanilla-cookieconsent"));

/** No script or style element runs without this response's nonce. */
function strictPolicy(_, response, next) {
  const nonce = randomUUID();
  response.locals.nonce = nonce;
  response.set("content-security-policy", `script-src 'nonce-${nonce}'; style-src 'self' 'nonce-${nonce}'`);
  next();
}

export function createApp(tagging, collector, relay) {
  const app = express();
  if (relay) app.post("/relay", relay.respond);
  app.use(collector.routes);
  app.use(express.static(join(import.meta.dirname, "public")));
  app.use("/banner", express.static(BANNER));
  app.use(strictPolicy, tagging.middleware);
  app.get("/{*path}", async (request, response) => {
    const state = stateOf(request.path, request.headers.cookie);
    const { nonce } = response.locals;
    const tags = await tagging.render(request, state, nonce);
    response.status(state.view === "missing" ? 404 : 200).send(documentOf({ state, nonce, tags }));
  });
  return app;
}

/** Serves the shop with the tags of a release folder: rendered on the server at `url`, and by the snippet alone at `snippetUrl`. */
export async function startShop({ release, port }) {
  const collector = createCollector();
  const relay = await startRelay(release, collector);
  const rendered = await listen(createApp(serverRendering(release), collector, relay), port);
  const plain = await listen(createApp(snippetOnly(release), collector, relay));
  return {
    url: rendered.url,
    snippetUrl: plain.url,
    hits: collector.hits,
    close: () => Promise.all([rendered.close(), plain.close(), relay.close()]),
  };
}
