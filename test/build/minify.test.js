import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { buildContainer } from "../../src/build/container.ts";
import { project, ROOT } from "../support/project.js";

/** Every word of the engine's own types, and the keys that mean something to JavaScript. */
const WORDS = new Set(readFileSync(`${ROOT}/src/engine/types.ts`, "utf8").match(/\b[a-z]\w+/g));
const KEYS = [...WORDS, "constructor", "prototype", "toString", "hasOwnProperty", "", "1", "a b", "é", "</script>"];
const dataOf = (keys, value) => Object.fromEntries(keys.map((key) => [key, { [key]: value }]));

const HANDLER = `import pasted from "./data.json";
  const written = ${JSON.stringify(dataOf(KEYS, "module"))};
  export default ({ tag, params }) => log.push(JSON.stringify(tag.id ? params.data : [pasted, written, written.step]));`;

test.each([
  ["terser", 2, 0],
  ["terser", 17, 0],
  ["esbuild", 2, 60_000],
])("%s leaves every key of an author's data as it is, with %i tags", async (_, count, padding) => {
  const triggers = [{ type: "event", name: "go" }];
  const given = (id) => dataOf([...(id < 3 ? KEYS : []), "__proto__"], id);
  const handlers = Array.from({ length: count }, (_, id) => ({
    id,
    triggers,
    handler: "./handler.js",
    params: { data: { ...given(id), filled: "{{event.name}}" }, padding: "x".repeat(id ? 0 : padding) },
  }));
  const body = JSON.stringify(dataOf(KEYS, "{{event.name}}"));
  const request = { id: "request", triggers, template: "request", params: { url: "/hit", body } };
  const folder = project({
    "manifest.json": { id: 1, tags: [...handlers, request] },
    "handler.js": HANDLER,
    "data.json": dataOf(KEYS, "file"),
  });
  const { loaded } = await loadManifest(folder.path("manifest.json"));
  const { code } = await buildContainer(loaded, { env: "production" });

  const log = [];
  const navigator = { sendBeacon: (_, text) => log.push(text) };
  const window = Object.assign(new EventTarget(), { location: new URL("https://shop.test/"), document: {}, navigator });
  runInNewContext(code, { window, log, console, setTimeout, clearTimeout, URL });
  window._ddm.trigger("go");
  expect(log).toEqual(
    [
      [dataOf(KEYS, "file"), dataOf(KEYS, "module"), { step: "module" }],
      ...handlers.slice(1).map(({ id }) => ({ ...given(id), filled: "go" })),
      dataOf(KEYS, "go"),
    ].map((value) => JSON.stringify(value)),
  );
});
