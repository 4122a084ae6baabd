import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { serve, site } from "../support/browser.js";
import { BROWSER, hook, receiver, relayOf, soon } from "../support/relay.js";

const BODY = {
  n: "{{event.data.n}}",
  visitor: "{{visitor.id}}",
  session: "{{visitor.session}}",
  text: "{{event.data.text}}",
};

/**
 * A page and a relay on another origin. The page's consent is the JSON in `localStorage.choice`. The relay is away
 * while `link.isAway`, and its answers wait for `link.answers`. `link.posts` counts the requests with events.
 */
async function relayed({ choice, tag, before = "" } = {}) {
  const [vendor, link] = [await receiver(), { posts: 0 }];
  const url = await serve(async (request, response) => {
    const { method, headers } = request;
    const body = (await text(request).catch(() => "")) || undefined;
    if (body) link.posts++;
    if (link.isAway) return request.socket.destroy();
    const answer = await relay.fetch(new Request(url + request.url, { method, headers, body }));
    await link.answers;
    response.writeHead(answer.status, [...answer.headers].flat()).end(await answer.text());
  });
  const manifest = { consent: { sources: ["gtag"] }, tags: [hook(vendor.url, BODY, tag)] };
  const opened = await site({
    manifest: { ...manifest, relay: { url } },
    context: { userAgent: BROWSER },
    before: `localStorage.choice ??= '${JSON.stringify(choice ?? {})}';
      gtag("consent", "update", JSON.parse(localStorage.choice)); ${before}`,
    path: null,
  });
  // What a page sends as it is left has Chromium's own user agent, which is a bot's.
  const relay = await relayOf({ ...manifest, relay: { url, origins: [opened.origin], rateLimit: 1e6, bots: "allow" } });
  const open = async () => {
    const page = await opened.page.context().newPage();
    await page.goto(opened.origin);
    return Object.assign(page, {
      buy: (...all) =>
        page.evaluate(
          (each) => void dataLayer.push(...each),
          all.map((one) => ({ event: "buy", ...one })),
        ),
      stored: () => page.evaluate(() => Object.entries(localStorage).filter(([key]) => key.includes("#outbox"))),
    });
  };
  return {
    open,
    link,
    vendor,
    origin: opened.origin,
    numbers: () =>
      vendor
        .bodies()
        .map(({ n }) => n)
        .sort(),
  };
}

const GRANTED = { analytics_storage: "granted" };

test("what two tabs could not send is delivered once from a later page that raises no event, and then erased", async () => {
  const { open, link, numbers } = await relayed({ choice: GRANTED });
  link.isAway = true;
  const tabs = [await open(), await open()];
  await Promise.all(tabs.map((tab, index) => tab.buy({ n: index + 1 })));
  await soon(() => tabs[0].stored()).toHaveLength(2);
  await tabs[0].evaluate(() => addEventListener("pagehide", () => dataLayer.push({ event: "buy", n: 3 })));
  for (const tab of tabs) await tab.goto("about:blank");
  for (const tab of tabs) await tab.close();
  link.isAway = false;
  const later = await Promise.all([open(), open()]);
  await soon(numbers).toEqual([1, 2, 3]);
  await soon(later[0].stored).toEqual([]);
});

test("what exceeds a browser's limit on leaving arrives from the next page", async () => {
  const { open, origin, numbers } = await relayed({ choice: GRANTED });
  const page = await open();
  await page.evaluate(() => {
    for (let n = 1; n < 9; n++) dataLayer.push({ event: "buy", n, text: "x".repeat(n === 1 ? 90_000 : 30_000) });
    location.href = "/next";
  });
  await page.waitForURL(`${origin}/next`);
  await soon(numbers).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});

test.each([
  ["undecided", {}],
  ["denied", { analytics_storage: "denied" }],
])("a tag that needs no consent stores nothing while storage is %s", async (_, choice) => {
  const { open, link } = await relayed({ choice });
  link.isAway = true;
  const page = await open();
  await page.buy({ n: 1 });
  await soon(() => link.posts).toBeGreaterThan(0);
  await page.reload();
  expect(await page.evaluate(() => Object.keys(localStorage))).toEqual(["choice"]);
});

test("a stored event waits for its tag's consent on a later page, and a denial erases it", async () => {
  const { open, link, numbers } = await relayed({
    choice: { ad_storage: "granted" },
    tag: { consent: ["ad_storage"] },
  });
  const leaveBehind = async (page, n) => {
    link.isAway = true;
    await page.buy({ n });
    await soon(page.stored).toHaveLength(1);
    await page.evaluate(() => localStorage.setItem("choice", "{}"));
    await page.close();
    const next = await open();
    link.isAway = false;
    return next;
  };
  const second = await leaveBehind(await open(), 1);
  await second.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await sleep(500);
  expect([numbers(), (await second.stored()).length]).toEqual([[], 1]);
  await second.evaluate(() => _ddm.consent({ ad_storage: true }));
  await soon(numbers).toEqual([1]);
  await soon(second.stored).toEqual([]);

  const third = await leaveBehind(second, 2);
  await third.evaluate(() => _ddm.consent({ ad_storage: false }));
  expect(await third.stored()).toEqual([]);
  await third.evaluate(() => _ddm.consent({ ad_storage: true }));
  await third.buy({ n: 3 });
  await soon(numbers).toEqual([1, 3]);
});

test("stores a bounded amount, sends the rest from memory, and lets what is old or unreadable expire", async () => {
  const before = `const key = "tagwright::1#outbox:";
    const event = { name: "buy", id: "old", data: { n: -1 } };
    localStorage[key + (Date.now() - 4 * 864e5) + ".1"] = JSON.stringify({ v: 1, needs: [], event });
    localStorage[key + (Date.now() - 4 * 864e5) + ".2"] = "{";
    localStorage[key + Date.now() + ".3"] = JSON.stringify({ v: 2, needs: [], event });`;
  const { open, link, numbers } = await relayed({ choice: GRANTED, before });
  link.isAway = true;
  const page = await open();
  await page.buy(...Array.from({ length: 9 }, (_, n) => ({ n, text: "x".repeat(90_000) })));
  await soon(page.stored).toHaveLength(6);
  link.isAway = false;
  await soon(numbers).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  await soon(page.stored).toEqual([[expect.stringMatching(/\.3$/), expect.any(String)]]);
});

test("events arrive from a page whose fetch adds tracing headers", async () => {
  const before = `const plain = fetch;
    fetch = (url, init) => plain(url, { ...init, headers: { traceparent: "00-1", "sentry-trace": "1", baggage: "a=b" } });`;
  const { open, numbers } = await relayed({ before });
  await (await open()).buy({ n: 1 });
  await soon(numbers).toEqual([1]);
});

test("a new visitor gets one id and one session though requests of two tabs overlap, and a new one without cookies", async () => {
  const { open, link, vendor } = await relayed({ choice: GRANTED });
  let answer;
  link.answers = new Promise((resolve) => {
    answer = resolve;
  });
  const [one, other] = [await open(), await open()];
  for (const [n, tab] of [one, other, one].entries()) {
    await tab.buy({ n });
    await soon(vendor.bodies).toHaveLength(n + 1);
  }
  answer();
  await soon(() => one.evaluate(() => Object.keys(localStorage))).toEqual(["choice"]);
  await other.buy({ n: 3 });
  await soon(vendor.bodies).toHaveLength(4);
  const [{ visitor, session }] = vendor.bodies();
  expect(visitor).toMatch(/^[\da-f-]{36}$/);
  expect(vendor.bodies()).toMatchObject(Array(4).fill({ visitor, session }));

  await soon(() => one.evaluate(() => Object.keys(localStorage))).toEqual(["choice"]);
  await one.context().clearCookies();
  await one.buy({ n: 4 });
  await soon(vendor.bodies).toHaveLength(5);
  expect(vendor.bodies()[4].visitor).not.toBe(visitor);
});
