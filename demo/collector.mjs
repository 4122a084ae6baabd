import express from "express";

const MOST_KEPT = 200;
/** Firefox may ask again for an `<img>` that was answered with no image. */
const CLEAR_GIF = Buffer.from("R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7", "base64");

/** Stands in for the vendors: it takes hits at `/collect/RECEIVER/NAME`, and streams them to the page at `/hits`. */
export function createCollector() {
  const hits = [];
  const watchers = new Set();
  const send = (watcher, type, data) => watcher.write(`event: ${type}\ndata: ${JSON.stringify(data)}\n\n`);

  function record(receiver, name, fields) {
    const hit = { receiver, name, fields, time: Date.now() };
    if (hits.push(hit) > MOST_KEPT) hits.shift();
    for (const watcher of watchers) send(watcher, "hit", hit);
  }

  const routes = express.Router();

  // A beacon sends its JSON as plain text.
  routes.all("/collect/:receiver/:name", express.json({ type: () => true }), ({ params, query, body }, response) => {
    record(params.receiver, params.name, { ...query, ...body });
    response.set("cache-control", "no-store");
    if (params.name.endsWith(".js")) response.type("js").send("// A vendor's library would be here.\n");
    else response.type("gif").send(CLEAR_GIF);
  });

  routes.get("/hits", (_, response) => {
    response.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-store" }).flushHeaders();
    for (const hit of hits) send(response, "hit", hit);
    watchers.add(response);
    response.on("close", () => watchers.delete(response));
  });

  routes.delete("/hits", (_, response) => {
    hits.length = 0;
    for (const watcher of watchers) send(watcher, "clear", {});
    response.sendStatus(204);
  });

  return { routes, hits, record };
}
