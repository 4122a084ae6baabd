import axe from "axe-core";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { newPage, serve } from "../../support/browser.js";
import { studio } from "../../support/studio.js";

/** Each test is a whole session in the studio. */
const LONG = 240_000;
const soon = (read) => expect.poll(read, { timeout: 60_000 });

async function open(manifest, options) {
  const server = await studio(
    { "tags.yaml": JSON.stringify({ id: 1, consent: { sources: ["gtag"] }, ...manifest }) },
    options,
  );
  const page = await newPage({ viewport: { width: 1400, height: 900 } });
  page.setDefaultTimeout(60_000);
  const asked = new Set();
  page.on("request", (request) => asked.add(new URL(request.url()).hostname));
  await page.goto(server.url);
  const preview = page.getByRole("complementary", { name: "Preview" });
  await preview.getByText("Up to date").waitFor();
  const click = (name) => page.getByRole("button", { name, exact: true }).click();
  return {
    ...server,
    page,
    preview,
    asked,
    click,
    site: page.frameLocator("iframe"),
    panel: async () => (await preview.locator(".inspector").getByRole("tabpanel").innerText()).replace(/\s+/g, " "),
    tab: (name) => preview.getByRole("tab", { name }).click(),
    async choose(name) {
      await page
        .getByRole("option", { name: RegExp(`^${name}`) })
        .first()
        .click();
      await preview.getByRole("heading", { name, exact: true }).waitFor();
    },
    async isAccessible() {
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate(() => window.axe.run({ iframes: false }));
      expect(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
    },
  };
}

const pixel = (id, triggers, url, more) => ({ id, triggers, template: "pixel", params: { url }, ...more });
const event = (name, ...where) => ({ type: "event", name, where });

test(
  "the test page passes for the site, meets filters, and shows no stand-in and no stale draft as a success",
  async () => {
    const { page, preview, site, asked, click, choose, panel, tab, isAccessible } = await open({
      relay: { url: "https://relay.shop.example/collect", origins: ["https://shop.example"] },
      variables: {
        currency: {
          type: "lookup",
          input: "{{page.hostname}}",
          table: { "shop.example": "EUR", "butikk.example": "NOK" },
        },
        tier: { type: "data", path: "user.tier" },
      },
      tags: [
        pixel("view", [{ type: "pageView" }], "https://shop.example/p?c={{var.currency}}&gap={{data.none}}"),
        pixel(
          "north",
          [
            event(
              "order",
              { variable: "{{var.currency}}", equals: "NOK" },
              { variable: "{{var.tier}}", matches: "^go+ld$" },
            ),
          ],
          "/p",
        ),
        pixel(
          "link",
          [{ type: "click", selector: "nav .buy", where: [{ variable: "{{element.text}}", contains: "Order" }] }],
          "/p",
        ),
        {
          id: "chat",
          triggers: [{ type: "pageView" }],
          template: "html",
          params: {
            html: '<script src="https://chat.example/c.js"></script><script>chat.start()</script><form method="post" action="https://shop.example/thanks"><button>Send</button></form>',
          },
        },
        {
          id: "bing",
          consent: [],
          triggers: [{ type: "pageView" }],
          template: "microsoftUet",
          params: { id: "1234567" },
        },
        {
          id: "capi",
          runOn: "relay",
          consent: [],
          triggers: [event("lead")],
          template: "metaCapi",
          params: { pixelId: "1234567890", accessToken: "{{secret.META}}", userData: { em: "{{event.data.email}}" } },
        },
      ],
    });
    await soon(panel).toMatch(/Fired once Not sent.*GET shop\.example\/p Not sent c EUR gap empty/);
    await choose("chat");
    await soon(panel).toMatch(/Fired once Script not loaded.*chat is not defined/);
    await choose("bing");
    await soon(panel).toMatch(/Fired once Script not loaded.*Microsoft Advertising/);
    await choose("capi");
    await preview
      .getByLabel("Event name, or JSON to push")
      .fill('{ "event": "lead", "email": " John.Doe@Example.com " }');
    await click("Push");
    await soon(panel).toMatch(
      /Meta Conversions API POST graph\.facebook\.com.*Hashed email \S+ 836f82db.*access_token \{\{secret\.META\}\}/,
    );
    await isAccessible();

    await site.locator("form").evaluate((form) => form.requestSubmit());
    await soon(() => preview.getByLabel("Preview address").inputValue()).toBe("https://shop.example/thanks");
    await choose("link");
    await click("Click nav .buy");
    await soon(panel).toContain("Fired once");
    await choose("north");
    await click("Push order");
    await soon(panel).toContain("Fired once");
    expect(await preview.getByLabel("Preview address").inputValue()).toMatch(/^https:\/\/butikk\.example\//);
    await tab("Timeline");
    await soon(panel).toMatch(/order.*Page load.*click.*Page load \/thanks.*Page load \/ /);

    await page.getByRole("main").getByLabel("URL", { exact: true }).fill("{{nothing.here}}");
    await preview.getByText("This is the last version without errors").waitFor();
    expect(await page.getByRole("option", { name: /Fired/ }).count()).toBe(0);
    expect([page.uncaught, [...asked].filter(Boolean)]).toEqual([
      ["chat is not defined", "chat is not defined", "chat is not defined"],
      ["127.0.0.1"],
    ]);
  },
  LONG,
);

const SHOP = (origin) => `<!doctype html><html lang="en"><title>Shop</title><script>fetch("/api/stock")</script>
  <main><a id="next" href="${origin}/next">On</a>
  <div class="card"><button class="css-1x2y3z add" onclick="window.added = true"><b>Add</b></button></div>
  <div class="card"><button class="css-1x2y3z add">Add</button></div>
  <button id=":r1:" class="px-4 checkout">Pay</button></main>`;

test(
  "on a site, tags send nothing until asked, and an element or an event becomes a trigger",
  async () => {
    const requests = [];
    const origin = await serve(({ url }, response) => {
      requests.push(url);
      if (url.startsWith("/hit")) return response.writeHead(503).end();
      response.setHeader("content-type", "text/html").end(SHOP(origin));
    });
    const { page, preview, site, click, panel, tab, read, isAccessible } = await open(
      {
        tags: [
          pixel("follow", [{ type: "click", selector: "a" }], "/hit?host={{page.host}}"),
          {
            id: "markup",
            triggers: [{ type: "pageView" }],
            template: "html",
            params: { html: '<img src="/hit/markup">' },
          },
        ],
      },
      { site: origin },
    );
    await site.locator("#next").evaluate((link) => link.click());
    await soon(panel).toMatch(/On earlier pages.*Not sent/i);
    expect(requests.filter((url) => url !== "/favicon.ico")).toEqual(["/", "/api/stock", "/next", "/api/stock"]);

    const selector = page.getByRole("main").getByLabel("Selector", { exact: true });
    await click("Pick an element on your site");
    await preview.getByText("Click an element on the page").waitFor();
    await site.locator("b").hover();
    await preview.getByText(".add 2 matches").waitFor();
    await isAccessible();
    await site.locator("b").click();
    await soon(() => selector.inputValue()).toBe(".add");
    await page.getByRole("main").getByText("2 matches").waitFor();
    expect(await site.locator("body").evaluate(() => window.added)).toBeUndefined();

    await preview.getByText("Up to date").waitFor();
    for (const [last, value] of [
      ["Escape", ".add"],
      ["Enter", ".checkout"],
    ]) {
      await page.keyboard.press("Enter");
      await soon(() => site.locator("body").evaluate(() => document.hasFocus())).toBe(true);
      await page.keyboard.press("Shift+Tab");
      await preview.getByText(".checkout 1 match").waitFor();
      await page.keyboard.press(last);
      await page.locator(".pick button:focus").waitFor();
      expect(await selector.inputValue()).toBe(value);
    }

    await preview.getByText("Up to date").waitFor();
    await preview.getByLabel("Send requests").check();
    await click("Click .checkout");
    await soon(panel).toMatch(/Failed.*answered with 503/);
    expect(requests).toContain(`/hit?host=${encodeURIComponent(new URL(origin).host)}`);

    await preview
      .getByLabel("Event name, or JSON to push")
      .fill('{ "event": "sign_up", "plan": { "name": "{{secret.X}}" }, "seats": 3 }');
    await click("Push");
    await tab("Timeline");
    await preview.getByRole("button", { name: /^sign_up/ }).click();
    await click("New tag from this");
    const dialog = page.getByRole("dialog");
    await dialog.getByLabel("What it does").selectOption("request");
    await dialog.getByLabel("event.data.plan.name").check();
    await isAccessible();
    await click("Create tag");
    await click("Save");
    await page.getByRole("button", { name: "Saved", exact: true }).waitFor();
    expect(parse(read("tags.yaml")).tags.at(-1)).toEqual({
      id: "sign-up",
      name: "Sign_up",
      triggers: [{ type: "event", name: "sign_up" }],
      template: "request",
      params: { body: { name: "{{event.data.plan.name}}" } },
    });
  },
  LONG,
);
