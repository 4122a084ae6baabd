import { runInNewContext } from "node:vm";
import { buildContainer } from "../../src/build/container.ts";
import { project } from "./project.js";

/** Builds and minifies a container with no checks, and starts it on a bare window. */
export async function started(manifest, handler) {
  const { dir } = project({ "handler.js": handler });
  const tags = manifest.tags.map((tag) => ({ ...tag, handler: "./handler.js" }));
  const loaded = {
    manifest: { ...manifest, tags },
    dir,
    inline: new Map(),
    templates: new Map(),
    locate: () => ({ file: "manifest" }),
  };
  const { code } = await buildContainer(loaded, { env: "production" });
  const log = [];
  const location = { href: "https://shop.test/" };
  const pushState = (_, __, path) => Object.assign(location, { href: `https://shop.test${path}` });
  const window = Object.assign(new EventTarget(), { location, document: {}, history: { pushState } });
  const console = { warn: (...fault) => log.push(`${fault}`) };
  const timers = { setTimeout: (...args) => setTimeout(...args), clearTimeout: (timer) => clearTimeout(timer) };
  return { code, window, log, run: () => runInNewContext(code, { window, log, console, ...timers }) };
}
