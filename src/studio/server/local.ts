import { readFile } from "node:fs/promises";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { createAdaptorServer, type HttpBindings } from "@hono/node-server";
import { Hono } from "hono";
import { InputError } from "../../authoring/problems.js";

export type App = Hono<{ Bindings: HttpBindings }>;

export interface Listening {
  url: string;
  close(): Promise<void>;
}

export const SCRIPT = { "content-type": "text/javascript; charset=utf-8" };

/** A prebuilt file for the browser. The path is the same from `src` and from `dist`. */
export const asset = (name: string): Promise<string> =>
  readFile(new URL(`../../../dist/studio/assets/${name}`, import.meta.url), "utf8");

/** An app that answers only to its loopback names, and takes writes only from its own pages. */
export function localApp(): App {
  const app: App = new Hono();
  return app.use(async (c, next) => {
    const { host = "", origin, "sec-fetch-site": site = "same-origin" } = c.req.header();
    const port = c.env.incoming.socket.localPort;
    // A foreign name that resolves to this machine would make its owner's pages our origin.
    if (![`127.0.0.1:${port}`, `localhost:${port}`].includes(host)) {
      return c.text(`This server answers only at http://127.0.0.1:${port}.`, 403);
    }
    const isOwn = origin === undefined ? site === "same-origin" : origin === `http://${host}`;
    if (!isOwn && !["GET", "HEAD"].includes(c.req.method))
      return c.text("Only the studio's own page may do that.", 403);
    c.header("cache-control", "no-store");
    await next();
  });
}

/** Listens on loopback at the first of the ports that is free. 0 is any free one. */
export async function listen(app: App, ports: number[]): Promise<Listening> {
  const server = createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server;
  for (const port of ports) {
    const error = await new Promise<Error | undefined>((settle) => {
      server.once("error", settle).listen(port, "127.0.0.1", () => settle(undefined));
    });
    if (error) continue;
    return {
      url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
      close: () => new Promise((closed) => server.close(() => closed()).closeAllConnections()),
    };
  }
  throw new InputError(`Port ${ports[0]} is in use or not allowed. Choose another with --port.`);
}
