import { Script } from "node:vm";
import { expect, onTestFinished, test, vi } from "vitest";
import { build } from "../../src/build/index.ts";
import { project } from "../support/project.js";
import { on, sharedManifest, sharedSuite } from "../support/scenarios.js";

const MANIFEST = {
  variables: { plan: { type: "global", path: "site.plan" } },
  tags: [
    { id: "named", triggers: on("named"), handler: "./named.js" },
    { id: "later", triggers: on("e0"), after: ["t0"] },
    ...Array.from({ length: 20 }, (_, n) => ({ id: `t${n}`, triggers: on(`e${n}`), params: { plan: "{{var.plan}}" } })),
  ],
};
const FILES = {
  "named.js": `export default () => {
    class Purchase {}
    if (new Purchase().constructor.name !== "Purchase") throw Error("No such kind");
  };`,
};
const { run, fired, failure } = sharedSuite(MANIFEST, FILES);
const file = sharedManifest(MANIFEST, FILES);

test("a scenario runs the bytes that build writes, also when it gives a variable", async () => {
  const folder = project();
  const { release } = await build(file, { out: folder.dir });
  const runs = vi.spyOn(Script.prototype, "runInContext");
  onTestFinished(() => runs.mockRestore());
  const played = await run([
    { trigger: "e1", variables: { plan: "pro" } },
    { trigger: "e1", variables: { plan: null } },
  ]);
  expect(played.fired).toEqual([
    { tag: "t1", params: { plan: "pro" } },
    { tag: "t1", params: {} },
  ]);
  const scripts = runs.mock.results.map(({ value }) => String(value)).filter((text) => text.includes("_ddm"));
  expect(scripts).toEqual([`(window) => {${folder.read(release.file)}}`]);
});

test("a fault that only the production container has fails a scenario, and is told as such", async () => {
  expect(await failure([{ trigger: "named", expect: ["named"] }])).toMatchObject({
    message: "step 2 (trigger named): named failed: No such kind",
    why: expect.arrayContaining([expect.stringContaining("The debug container does not fail at this step")]),
  });
});

test("a tag that sleeps until its event can be stubbed", async () => {
  expect(await fired([{ trigger: "e0" }], { stubs: { t0: "hangs" } })).toEqual(["t0"]);
  expect(await fired([{ trigger: "e0" }], { stubs: { t0: "finishes" } })).toEqual(["t0", "later"]);
});
