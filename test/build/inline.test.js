import { runInNewContext } from "node:vm";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, onTestFinished, test, vi } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { buildContainer } from "../../src/build/container.ts";
import { withInspector } from "../../src/build/debug.ts";
import { check } from "../../src/build/index.ts";
import { project } from "../support/project.js";

/** Whatever is spelled PRIVATE must stay out of a container and its map. */
const manifestWith = (top, tags) => `const triggers = [{ type: "event", name: "go" }];
${top}
// A PRIVATE comment
export default {
  id: 1,
  environments: { production: { key: "live" }, staging: { key: "PRIVATE-key" } },
  tags: [
    ${tags},
    { id: "paused", paused: true, notes: "PRIVATE-notes", triggers, handler: () => log("PRIVATE-paused") },
    { id: "staged", environments: ["staging"], triggers, handler() { log("PRIVATE-staged"); } },
  ],
};`;

const SERVER_TAG = `{ id: "server", runOn: "server", triggers, handler: () => console.log("PRIVATE-server") }`;

/** Builds `m.ts`, and raises the event twice on a page whose clock stands at 7. */
async function played(files, options = () => ({ minify: false })) {
  const { loaded } = await loadManifest(project(files).path("m.ts"), { env: "production" });
  const container = await buildContainer(loaded, { env: "production", ...options(loaded) });
  const logged = [];
  const play = () => {
    const page = { location: new URL("https://shop.test/"), document: {}, history: {} };
    const window = Object.assign(new EventTarget(), page);
    const console = { warn: (_, __, error) => logged.push(error) };
    const globals = { window, console, URL, setTimeout, clearTimeout, log: (value) => logged.push(value) };
    runInNewContext(`Date.now = () => 7; ${container.code}`, globals, "container.js");
    window._ddm.trigger("go");
    window._ddm.trigger("go");
    return logged;
  };
  return { ...container, play };
}

const CASES = {
  "constants, helpers and imports": [
    `import { shout } from "./helpers.ts"; import mark from "legacy";
     const NAME: string = "a"; function twice(text: string) { return text + text; }`,
    `{ id: 1, notes: "PRIVATE", triggers, handler: () => log(shout(twice(NAME)) + mark) }`,
    ["AA!", "AA!"],
  ],
  "methods, templates, triggers and functions in params": [
    `import { defineTemplate, defineTrigger } from "tagwright";
     const second = defineTrigger(function* () { yield triggers[0]; yield triggers[0]; });`,
    `{ id: 1, triggers, params: { add: (n) => n + 1 }, async handler({ params }) { log(params.add(1)); } },
     { id: 2, triggers: [{ type: second, uses: ["event"] }], template: defineTemplate({ *unused() {}, ["run"]() { log("t"); } }.run) }`,
    [2, 2, "t"],
  ],
  "factories, map and spreads": [
    `const rows = [{ id: "a", notes: "PRIVATE-a" }, { id: "b", paused: true, url: "PRIVATE-b" }, { id: "c" }];
     const send = (hit, ...rest) => () => log([hit, ...rest].join());
     const base = { triggers, notes: "PRIVATE", handler: send("x", 1) };`,
    `...rows.map((row) => ({ id: row.id, notes: row.notes, paused: row.paused, triggers, firingAmount: 1,
       handler() { const { id } = row; log(id + row.id.toUpperCase()); } })),
     { ...base, id: "base" }, { ...base, id: "off", paused: true, handler: send("PRIVATE") }`,
    ["aA", "cC", "x,1", "x,1"],
  ],
  "state that closures share, and state that they do not": [
    `let total = 10;
     function pair(id) { let n = 0; const again = (left) => left ? again(left - 1) : { n };
       return [{ id, triggers, handler: () => { n++; total++; } }, { id: id + 1, triggers, handler: () => log(again(2).n + total) }]; }`,
    `...pair(1), ...pair(3)`,
    [12, 13, 15, 16],
  ],
  "what loops filled in as the manifest was made": [
    `const urls = new Map(), made = [], config = { token: "PRIVATE", api: { say() { return this.word; }, word: "w" } };
     for (const id of ["a", "b"]) { urls.set(id, "/" + id);
       made.push({ id, notes: "PRIVATE", triggers, firingAmount: 1, handler: () => log(urls.get(id) + config.api.say()) }); }`,
    "...made",
    ["/aw", "/bw"],
  ],
  "process.env and Node's modules": [
    `import { existsSync } from "node:fs"; import "node-only";
     const settings = { region: process.env.INLINE_REGION, token: process.env.INLINE_TOKEN, here: existsSync(".") };
     if (!settings.token) throw Error("PRIVATE");
     const mode = process.env.NODE_ENV;`,
    `{ id: 1, triggers, firingAmount: 1, handler: () => log([settings.region, settings.here, mode].join()) }`,
    ["eu,true,production"],
  ],
  "the page's own time and globals": [
    `import "polyfill";
     const began = Date.now(), next = began + 1;
     let where = "node";
     if (typeof window !== "undefined") where = window.filled;
     const stamped = (time) => () => log(time);`,
    `{ id: 1, triggers, firingAmount: 1, handler: () => log(next + where) },
     { id: 2, triggers, firingAmount: 1, handler: stamped(Date.now()) }`,
    ["8page", 7],
  ],
  "the steady keys of an object that also has live ones": [
    `const config = { url: "/hit", note: "PRIVATE " + new Date(), token: process.env.INLINE_TOKEN };`,
    `{ id: 1, notes: config.note, triggers, firingAmount: 1, handler: () => log(config.url) }`,
    ["/hit"],
  ],
  "classes, bound functions and what packages make": [
    `import { once, client } from "tools";
     class Counter { #n = 0; step = 1; next() { log((this.#n += this.step)); } }
     const counter = new Counter(); counter.step = 5;
     const { track } = client("k");`,
    `{ id: 1, triggers, handler: counter.next.bind(counter) }, { id: 2, triggers, handler: once(() => log("once")) },
     { id: 3, triggers, firingAmount: 1, handler: () => log(track()) }`,
    [5, "once", "k", 10],
  ],
  "a module that a handler's file also imports": [
    `import { next } from "./count.js";`,
    `{ id: 1, triggers, handler: () => log(next()) }, { id: 2, triggers, handler: "./counting.js" }`,
    [1, 2, 3, 4],
  ],
};

const FILES = {
  "helpers.ts": `export const shout = (text: string) => text.toUpperCase(); export const other = () => "PRIVATE";`,
  "count.js": `let n = 0; export const next = () => ++n; /* PRIVATE */ export const toCrm = () => "PRIVATE";`,
  "counting.js": `import { next } from "./count.js"; export default () => log(next());`,
  "node_modules/legacy/index.js": `module.exports = "!";`,
  "node_modules/node-only/index.js": `require("node:fs");`,
  "node_modules/polyfill/index.js": `if (typeof window !== "undefined") window.filled = "page";`,
  "node_modules/tools/index.js": `export const once = (run) => { let done; return () => { if (!done) run(); done = true; }; };
    export const client = (key) => ({ track: () => key });`,
};

test.each(Object.keys(CASES))("inline functions work with %s, and bring nothing else", async (name) => {
  const [top, tags, expected] = CASES[name];
  vi.stubEnv("INLINE_REGION", "eu").stubEnv("INLINE_TOKEN", "PRIVATE-token");
  onTestFinished(() => vi.unstubAllEnvs());
  const { code, map, warnings, play } = await played({ ...FILES, "m.ts": manifestWith(top, `${tags}, ${SERVER_TAG}`) });
  expect(warnings).toEqual([]);
  expect(play()).toEqual(expected);
  expect((code + map).match(/.*(PRIVATE|process\.env|toCrm).*/g)).toBeNull();
});

test("a CommonJS manifest's functions are parted from it too", async () => {
  const { code, warnings, play } = await played({
    "m.ts": `export { default } from "./tags.cjs";`,
    "tags.cjs": manifestWith("let n = 0;", "{ id: 1, triggers, handler: () => log(++n) }").replace(
      "export default",
      "module.exports =",
    ),
  });
  expect([warnings, play(), code.includes("PRIVATE")]).toEqual([[], [1, 2], false]);
});

test("included modules share what they import, and a debug container brings no more code than another", async () => {
  const files = {
    ...FILES,
    "m.ts": `import { next } from "./count.js";
      export default { id: 1, include: "more/tags.ts", variables: { n: { type: "module", module: () => next() },
        unused: { type: "module", module: () => "PRIVATE" } } };`,
    "more/tags.ts": `import { next } from "../count.js"; const triggers = [{ type: "event", name: "go" }];
      export default [{ id: 1, notes: "PRIVATE", triggers, params: { n: "{{var.n}}" }, handler: ({ params }) => log([params.n, next()].join()) },
        { id: 2, paused: true, triggers, handler: () => log("PRIVATE") }, ${SERVER_TAG}];`,
  };
  expect((await played(files)).play()).toEqual(["1,2", "3,4"]);
  const { code } = await played(files, (loaded) => ({ minify: false, observe: withInspector(loaded) }));
  expect(code).not.toContain("PRIVATE");
});

test.each([
  ["terser", 0],
  ["esbuild", 60_000],
])("after %s, a map leads a stack trace to the author's line, and holds no text of theirs", async (_, padding) => {
  const top = `import { next } from "./count.js"; const PRIVATE_NAME = 1;\nconst failing = (why) => () => {\n  next();\n  throw new Error(why);\n};`;
  const tag = `{ id: 1, triggers, params: { pad: "x".repeat(${padding}) }, handler: failing("no") }`;
  const { map, play } = await played({ ...FILES, "m.ts": manifestWith(top, tag) }, () => ({}));
  const [, line, column] = /container\.js:(\d+):(\d+)/.exec(play()[0].stack);
  const position = { line: Number(line), column: column - 1 - "Date.now = () => 7; ".length * (line === "1") };
  expect(originalPositionFor(new TraceMap(map), position)).toMatchObject({ source: "m.ts", line: 5 });
  expect(map).not.toMatch(/PRIVATE|toCrm|sourcesContent/);
});

const INSEPARABLE = [
  `const timed = (id) => { const began = Date.now(); return { id, triggers, handler: () => log(began) }; };`,
  "timed(1)",
];

test("a function that cannot be parted from its module still works, and a warning names the place", async () => {
  const { warnings, play } = await played({ "m.ts": manifestWith(...INSEPARABLE) });
  expect(play()).toEqual([7, 7]);
  expect(warnings).toMatchObject([{ line: 2, message: expect.stringMatching(/whole module.*file of its own/) }]);
});

test.each([
  ["error", /whole module, which holds server/, INSEPARABLE[0], `timed(1), ${SERVER_TAG}`],
  ["error", /whole module, which reads "process"/, `${INSEPARABLE[0]} const home = process.env.HOME;`, "timed(1)"],
  [
    "error",
    /holds this server tag/,
    `const all = [${SERVER_TAG}];`,
    "...all, { id: 1, triggers, handler: () => log(all) }",
  ],
  ["warning", /holds these notes/, `const tag = { id: 1, notes: "n", triggers, handler: () => log(tag) };`, "tag"],
  ["warning", /a page has no "process"/, "", "{ id: 1, triggers, handler: () => log(process.env.HOME) }"],
  ["warning", /chooses this function/, "", "{ id: 1, triggers, handler: Math.random() < 2 ? () => 1 : () => 2 }"],
])("check reports what else gets in: %s, %s", async (severity, words, top, tags) => {
  const problems = await check(project({ "m.ts": manifestWith(top, tags) }).path("m.ts"));
  expect(problems).toMatchObject([{ severity, line: expect.any(Number), message: expect.stringMatching(words) }]);
});
