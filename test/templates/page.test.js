import { expect, test } from "vitest";
import { defineTemplate } from "../../src/index.ts";
import { containerOf } from "../support/browser.js";
import { fakeTime, INSTANTLY, memoryStorage, on, stage, tag } from "../support/stage.js";
import { STRICT_POLICY, soon, visit } from "../support/visit.js";

const NAME = 'a "b" \\ \n </script><!-- é';

test("a style and structured data are replaced by the next, and leave with their page", async () => {
  const urls = [{ path: "/p/:sku" }];
  const css = "p { color: {{data.colour}} } p::after { content: '{{data.name}}' }";
  const { run } = await visit(
    [
      tag("style", on("e"), { urls, template: "style", params: { css } }),
      tag("data", on("e"), { urls, template: "jsonLd", params: { data: { name: "{{data.name}}" } } }),
      tag("late", on("e"), { urls, consent: ["ads"], template: "style", params: { css: "p { margin: 0 }" } }),
    ],
    { html: "<p>", path: "/p/1", headers: STRICT_POLICY },
  );
  const rules = "[...document.styleSheets].map(({ cssRules }) => cssRules.length)";
  const data = "[...document.head.querySelectorAll('script')].map(({ text }) => JSON.parse(text))";
  await run(`dataLayer.push({ event: "e", colour: "red } body { display: none", name: ${JSON.stringify(NAME)} })`);
  expect([await run(rules), await run(data)]).toEqual([[2], [{ name: NAME }]]);
  await run("dataLayer.push({ event: 'e', colour: '#00f', name: `it's` })");
  expect([await run(rules), await run(data)]).toEqual([[2], [{ name: "it's" }]]);
  expect(await run("getComputedStyle(document.querySelector('p')).color")).toBe("rgb(0, 0, 255)");
  await run("history.pushState(0, '', '/cart'); _ddm.consent({ ads: true })");
  expect([await run(rules), await run(data), await run("violations")]).toEqual([[], [], []]);
});

test("a cookie is set, read back, left alone and deleted, and a refused one is reported", async () => {
  const cookie = (id, params) => tag(id, on(id), { template: "cookie", params: { name: "c", ...params } });
  const { page, run, fires, faults } = await visit(
    [
      cookie("set", { value: "{{event.data.value}}", lifetime: "2d" }),
      cookie("delete", { lifetime: 0 }),
      cookie("foreign", { value: 1, domain: "example.com" }),
      tag("read", on("read"), { show: "{{cookie.c}}" }),
    ],
    { before: "document.cookie = 'stray=100%E0%'", path: "/deep/page" },
  );
  await run("dataLayer.push({ event: 'set', value: 'a; path=/x %41 é' }, { event: 'set' }, { event: 'read' })");
  await fires("read:a; path=/x %41 é");
  const { path, sameSite, expires } = (await page.context().cookies()).find(({ name }) => name === "c");
  expect([path, sameSite, Math.round((expires - Date.now() / 1000) / 86_400)]).toEqual(["/", "Lax", 2]);
  await run("dataLayer.push({ event: 'delete' }, { event: 'foreign' }, { event: 'read' })");
  await fires("read:");
  expect(await faults()).toEqual([expect.stringContaining('foreign: The browser refused the cookie "c"')]);
});

test("set writes the state, skips a missing value, and can keep values for later pages", () => {
  fakeTime();
  const storage = memoryStorage();
  const values = { "visit.source": "{{query.from}}", "visit.kind": "{{query.none}}" };
  const tags = [tag("t", INSTANTLY, { template: "set", params: { values, persist: "1h" } })];
  const first = stage(tags, { url: "/?from=mail", storage, globals: { _dd: { visit: { kind: "new" } } } });
  expect(first.ddm.get("visit")).toEqual({ source: "mail", kind: "new" });
  expect(stage(tags, { storage }).ddm.get("visit")).toEqual({ source: "mail" });
  fakeTime("2027-03-04T13:01Z");
  expect(stage(tags, { storage }).ddm.get("visit")).toBeUndefined();
});

test("a team's own template brings its consent, and hears later changes once", () => {
  const heard = [];
  const template = defineTemplate({
    consent: ["ads"],
    run({ params, consent, onConsent }) {
      heard.push(params.id);
      onConsent(() => heard.push(consent("ads")));
    },
  });
  const { ddm } = stage([tag("t", on("e"), { template, params: { id: "{{event.name}}" } })]);
  ddm.trigger("e");
  expect(heard).toEqual([]);
  ddm.consent({ ads: true });
  ddm.trigger("e");
  ddm.consent({ ads: false });
  expect(heard).toEqual(["e", "e", false]);
});

test("scripts and HTML run with no violation under a nonce and Trusted Types, beside a second container", async () => {
  const html = `<style>p { color: rgb(1, 2, 3) }</style><p>Hi</p>
    <script src="/b.js"></script><script>ran.push("inline {{page.path}}")</script>`;
  const files = {
    "own.js": `import { defineTemplate } from "tagwright";
      export default defineTemplate(({ loadScript }) => loadScript("/c.js"));`,
  };
  const second = await containerOf({ id: 2, tags: [tag("own", INSTANTLY, { template: "./own.js" })] }, files);
  const { run, faults } = await visit(
    [
      tag("script", INSTANTLY, { template: "script", params: { url: "/second.js" } }),
      tag("html", INSTANTLY, { template: "html", params: { html } }),
    ],
    {
      headers: STRICT_POLICY,
      before: "window.ran = []",
      routes: { "/second.js": second, "/b.js": "ran.push('b')", "/c.js": "ran.push('c')" },
    },
  );
  await soon(() => run("ran.toSorted()")).toEqual(["b", "c", "inline /"]);
  expect(await run("getComputedStyle(document.querySelector('p')).color")).toBe("rgb(1, 2, 3)");
  expect([await run("violations"), await faults()]).toEqual([[], []]);
});
