import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { build } from "../../src/build/index.ts";
import { project } from "../support/project.js";
import { HANDLER, SIZED, TEMPLATES } from "../support/sized.js";

async function sizeOf(manifest) {
  const folder = project({ "manifest.json": manifest, "handler.js": HANDLER, ...TEMPLATES });
  await build(folder.path("manifest.json"), { out: folder.path("out") });
  return gzipSync(folder.read("out/container.js")).length;
}

test.each(SIZED)("a container with %s is at most %i bytes gzipped", async (_, most, manifest) => {
  expect(await sizeOf(manifest)).toBeLessThanOrEqual(most);
});

test("every kind of field, the visit, a cooldown and a slot together add under 3,200 gzipped bytes", async () => {
  const [when, value] = [{ type: "event", name: "buy" }, "{{event.data.value}}"];
  const tagsWith = (name, html, keys) => [
    { id: "buy", triggers: [when], dedupe: value, handler: "./handler.js" },
    {
      id: "offer",
      triggers: [{ type: "pageView" }, { type: "variable", name, gte: 1 }],
      consent: ["personalization_storage"],
      template: "html",
      params: { html },
      ...keys,
    },
  ];
  const kinds = ["sum", "first", "last", "recent", "top"].map((kind) => [kind, { when, [kind]: value }]);
  const fields = { count: { when, count: true, dedupe: value, within: "30d" }, ...Object.fromEntries(kinds) };
  const base = { id: 1, consent: { sources: ["gtag"] } };
  const without = await sizeOf({ ...base, tags: tagsWith("{{storage.count}}", "<p>{{storage.number}}</p>") });
  const withAll = await sizeOf({
    ...base,
    profile: { fields },
    slots: { hero: { selector: "#hero" } },
    tags: tagsWith("{{profile.count}}", "<p>{{visit.number}}</p>", { slot: "hero", cooldown: "7d" }),
  });
  expect(withAll - without).toBeLessThan(3200);
});
