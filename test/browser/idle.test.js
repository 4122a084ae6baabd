import { expect, test } from "vitest";
import { tag } from "../support/stage.js";
import { soon, visit } from "../support/visit.js";

const IDS = Array.from({ length: 20 }, (_, id) => id);
const CLICK = { type: "click", selector: "#go" };

test("idle tags run in order after the paint, and give the page its turn between them", async () => {
  const files = {
    "slow.js": `export default ({ tag }) => {
      for (const end = performance.now() + 10; performance.now() < end; );
      log.push(tag.id);
      setTimeout(() => log.push("turn"));
    };`,
  };
  const { page, run } = await visit(
    IDS.map((id) => tag(id, CLICK, { run: "idle", handler: "./slow.js" })),
    {
      files,
      html: `<button id=go onclick="requestAnimationFrame(() => log.push('frame'))">Go</button>`,
      before: "log = []",
    },
  );
  await page.click("#go");
  await soon(() => run("log.filter((entry) => entry !== 'turn')")).toEqual(["frame", ...IDS]);
  expect((await run("log")).join()).not.toMatch(/\d,\d/);
});

test("idle tags are not lost when the visitor leaves before a paint", async () => {
  const { page, urls } = await visit(
    IDS.map((id) => tag(id, CLICK, { run: "idle", template: "pixel", params: { url: `/hit/${id}` } })),
    { html: "<a id=go href=/next>Go</a>", before: "requestAnimationFrame = () => 0" },
  );
  await page.evaluate("go.click()");
  await soon(() => urls().sort()).toEqual(IDS.map((id) => `/hit/${id}`).sort());
});

test("an idle tag whose consent is withdrawn before its turn does not run", async () => {
  const { run, fires } = await visit(
    [tag("ad", CLICK, { run: "idle", consent: ["ads"] }), tag("free", CLICK, { run: "idle" })],
    { html: "<p id=go>" },
  );
  await run("_ddm.consent({ ads: true }); go.click(); _ddm.consent({ ads: false })");
  await fires("free");
});
