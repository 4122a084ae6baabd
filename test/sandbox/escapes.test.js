import { expect, test } from "vitest";
import { compileCode } from "../../src/authoring/gallery/language/compile.ts";
import { bundleSandbox, randomEscape, realmWith } from "../support/escapes.js";
import { forSeeds, randomOf } from "../support/random.js";

const SANDBOX = bundleSandbox();
const BATCHES = 20;

/** Ten programs. Each batch is judged together, since comparing all built-ins takes longer than a program does. */
const batchOf = (random) =>
  random.list(10, 10, () => compileCode([{ text: randomEscape(random), line: 1 }], "escape.tpl").source);
const firstBatches = [];

test("no random program reaches a prototype, a built-in or the page's own objects, or changes one", async () => {
  const run = realmWith(SANDBOX);
  await forSeeds(BATCHES, async (random) => expect(await run(batchOf(random))).toEqual([]));
}, 600_000);

test.each([
  ["reads inherited members", "has(holder, name) ? holder[name] : void 0", "holder[name]"],
  ["reads a key twice", "has(holder, name) ? holder[name] :", "has(holder, name) ? holder[key] :"],
  ["reads what a function does not list", "Object.keys(holder).includes(key)", "Object.hasOwn(holder, key)"],
  ["assigns plainly", "Reflect.defineProperty(holder, name, { ...flags, value })", "Reflect.set(holder, name, value)"],
  ["lets methods be replaced", "!(name in holder)", "true"],
  ["calls any method", 'methods.split(" ").includes(name)', "true"],
  [
    "lists inherited keys",
    "Object.keys(holder ?? {})",
    "{ const all = []; for (const key in holder) all.push(key); return all; }",
  ],
  ["hands out a built-in function", "() => (value) => String(value)", "() => String"],
  ["copies no result of the page's", "copyIn(sandbox, original(...copyOut(sandbox, args)))", "original(...args)"],
])("the same programs get out of a sandbox that %s", async (_, sound, weak) => {
  expect(SANDBOX).toContain(sound);
  const run = realmWith(SANDBOX.replace(sound, weak));
  let escapes = [];
  for (let seed = 1; seed <= BATCHES && !escapes.length; seed++) {
    firstBatches[seed] ??= batchOf(randomOf(seed));
    escapes = await run(firstBatches[seed]);
  }
  expect(escapes).not.toEqual([]);
});
