import axe from "axe-core";
import { expect, test } from "vitest";
import { containerOf } from "../support/browser.js";
import { debugContainer, inspected } from "../support/inspector.js";
import { project } from "../support/project.js";
import { on, sharedManifest } from "../support/scenarios.js";

const manifest = {
  tags: [
    {
      id: "member",
      name: "Member",
      notes: "For people only",
      triggers: [...on("buy"), { type: "datalayer", name: "user.tier", value: "gold" }],
      params: { note: "{{event.data.note}}" },
    },
    { id: "cart", name: "Cart", urls: [{ path: "/cart" }], triggers: [{ type: "pageView" }] },
    { id: "checkout", name: "Checkout", urls: [{ path: "/checkout" }], triggers: on("buy") },
    { id: "ad", name: "Advertising", consent: ["ad_storage"], triggers: on("buy") },
    { id: "start", name: "Start", firingAmount: 1, triggers: [{ type: "instantly" }] },
    { id: "broken", name: "Broken", triggers: on("buy"), handler: "./throws.js" },
    { id: "clicks", name: "Any button", triggers: [{ type: "click", selector: "button" }] },
  ],
};
const files = { "throws.js": "export default () => { throw Error('No <b>vendor</b>'); };" };
const code = debugContainer(sharedManifest(manifest, files));

const BUY = "dataLayer.push({ event: 'buy', user: { tier: 'silver' }, note: 'first' })";
const row = (page, name) => page.getByRole("listitem").getByRole("button", { name: RegExp(`^${name} `) });
const textOf = async (locator) => (await locator.textContent()).replace(/\s+/g, " ").trim();
const shows = (locator) => expect.poll(() => textOf(locator), { timeout: 20_000 });
const tab = (page, name) => page.getByRole("tab", { name }).click();
const detail = (page) => page.locator(".detail");

test("adds nothing to a production container, and no notes to a debug one", async () => {
  const own = { tags: manifest.tags.slice(0, 2) };
  expect(await containerOf(own)).not.toMatch(/inspector|recorder|waits for/i);
  expect(await code).toMatch(/inspector/);
  expect(await code).not.toContain("For people only");
});

test("comes with build --debug", async () => {
  const tag = { id: "Member", triggers: manifest.tags[0].triggers, template: "pixel", params: { url: "/hit" } };
  const folder = project({ "manifest.json": { id: 1, tags: [tag] } });
  expect(await folder.tagwright("build", "manifest.json", "--out", "out", "--debug")).toMatchObject({ code: 0 });
  const page = await inspected(folder.read("out/container.js"), { before: BUY });
  await shows(row(page, "Member")).toContain("waits for user.tier to be gold; it is silver");
});

test("gives each tag its status and its reason, and follows the page", async () => {
  const page = await inspected(code, { before: BUY });
  await shows(row(page, "Member")).toBe("Member Waiting waits for user.tier to be gold; it is silver");
  await shows(row(page, "Cart")).toContain("Inactive here");
  await shows(row(page, "Advertising")).toContain("Held for consent");
  await shows(row(page, "Start")).toContain("Spent");
  await shows(row(page, "Broken")).toBe("Broken Failed failed: No <b>vendor</b>");

  await page.evaluate(() => {
    _ddm.set("user.tier", "gold");
    _ddm.consent({ ad_storage: true });
    dataLayer.push({ event: "buy", note: "second" });
    history.pushState({}, "", "/cart");
  });
  await shows(row(page, "Advertising")).toContain("Fired 2 times");
  await shows(row(page, "Cart")).toContain("Fired once fired on Page view /cart");
  await row(page, "Member").click();
  await shows(detail(page)).toMatch(
    /note: second ?Handler [\d.]+ ms.*Expected to be gold ?Actual is gold.*note: first/,
  );
  expect([await page.evaluate("violations"), page.uncaught, page.warnings]).toEqual([[], [], []]);
});

test("shows an event's data, the state's change, and what each tag made of it", async () => {
  const page = await inspected(code, { before: `dataLayer.push({ user: { tier: 'none' } }); ${BUY}` });
  await tab(page, "Timeline");
  await row(page, "buy").click();
  await shows(page.getByRole("row", { name: "user.tier" })).toBe("user.tiernonesilver");
  const text = await textOf(detail(page));
  expect(text).toContain("Did not firewaits for user.tier to be gold; it is silver");
  expect(text).toContain("CheckoutDid not fireis inactive here: it needs the path to match /checkout; it is /");
  await page.getByRole("button", { name: "Member" }).click();
  await shows(page.getByRole("heading", { level: 3 })).toBe("Member");
});

test("keeps the timeline across page loads, until it is told to forget", async () => {
  const page = await inspected(code, { path: "/first" });
  await page.evaluate("_ddm.trigger('earlier')");
  await page.goto(new URL("/second", page.url()).href);
  await tab(page, "Timeline");
  await shows(page.getByRole("list")).toMatch(/\/second.*earlier.*\/first/);
  await Promise.all([page.waitForEvent("load"), page.getByRole("button", { name: "Forget this visit" }).click()]);
  await tab(page, "Timeline");
  await shows(page.getByRole("list")).not.toContain("earlier");
});

test("shows markup, DOM nodes, cycles and unreadable values as text", async () => {
  const page = await inspected(code, {
    html: "<form id='f'><input name='id'><input name='localName'><input name='attributes'></form>",
  });
  await page.evaluate(() => {
    const data = { html: "<img src=x onerror=alert(1)>", node: document.forms[0], window, big: 1n };
    data.faulty = new (class {
      constructor() {
        this.self = this;
        Object.defineProperty(this, "value", { enumerable: true, get: () => JSON.parse("") });
      }
    })();
    _ddm.trigger("<i>odd</i>", { data, dd: { data } });
    document.forms[0].click();
  });
  await tab(page, "Timeline");
  await shows(row(page, "click")).toContain("form#f");
  await row(page, "<i>odd</i>").click();
  await shows(detail(page)).toContain(
    'html: <img src=x onerror=alert(1)>node: ‹form#f›window: ‹Window›big: "1"faulty: self: ‹circular›value: ‹unreadable›',
  );
  expect(await page.locator("tagwright-inspector").locator("img, i").count()).toBe(0);
  expect([page.uncaught, page.warnings]).toEqual([[], []]);
});

test("keeps its own clicks and keys from the tags and from the site", async () => {
  const before =
    "window.heard = []; for (const type of ['click', 'keydown']) document.addEventListener(type, () => heard.push(type), true);";
  const page = await inspected(code, { html: "<button id='own'>Own</button>", before });
  await tab(page, "State");
  await tab(page, "Tags");
  await page.getByRole("searchbox").pressSequentially("any b");
  await page.click("#own");
  await shows(page.getByRole("list")).toMatch(/^Any button Fired once/);
  expect(await page.evaluate("heard")).toEqual(["click"]);
});

test("works by keyboard alone, and keeps the focus while the page goes on", async () => {
  const page = await inspected(code);
  const focused = () => page.evaluate(() => document.activeElement.shadowRoot.activeElement.textContent);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return focused();
  };
  await row(page, "Member").focus();
  expect(await press("ArrowDown")).toMatch(/^Advertising/);
  await page.evaluate(BUY);
  await shows(row(page, "Advertising")).toContain("Held");
  expect(await press("Enter")).toBe("Advertising");
  expect(await press("Escape")).toMatch(/^Advertising Held/);
  expect(await press("Escape")).toMatch(/^Tagwright 1 fired ?1 failed/);
  expect(await press("Enter", "ArrowRight")).toMatch(/^Timeline/);
  expect(await page.getByRole("tab", { selected: true }).textContent()).toMatch(/^Timeline/);
});

test("stays bounded on a long visit", async () => {
  const page = await inspected(code);
  await page.evaluate(() => {
    for (let n = 0; n < 3000; n++) dataLayer.push({ event: n % 10 ? `event ${n}` : "buy", user: { tier: "gold" }, n });
  });
  await tab(page, "Timeline");
  await shows(page.getByRole("tabpanel")).toMatch(/Show more \(350 left\)2,8\d\d earlier entries are no longer kept/);
  await tab(page, "Tags");
  await row(page, "Member").click();
  await shows(detail(page)).toContain("Fired 300 times");
  expect(await page.locator(".card").count()).toBe(20);
});

test.each(["light", "dark"])("has no serious accessibility finding in %s", async (colorScheme) => {
  const page = await inspected(code, { before: BUY, context: { colorScheme } });
  await page.evaluate(axe.source);
  const findings = [];
  const audit = async () => {
    const { violations } = await page.evaluate("axe.run('tagwright-inspector')");
    findings.push(
      ...violations
        .filter(({ impact }) => /serious|critical/.test(impact))
        .map(({ id, nodes }) => `${id} ${nodes[0].html}`),
    );
  };
  await page.getByRole("button", { name: "Make wide" }).click();
  await row(page, "Member").click();
  await audit();
  await row(page, "Broken").click();
  await audit();
  await tab(page, "Timeline");
  await row(page, "buy").click();
  await audit();
  await tab(page, "State");
  await audit();
  expect(findings).toEqual([]);
});
