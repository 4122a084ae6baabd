import { expect, test } from "vitest";
import { GRANT_ALL, ORDER, vendorSite, vendorTag } from "../../support/vendors.js";

const before = GRANT_ALL;
const WITNESS = { id: "witness", triggers: [{ type: "event", name: "purchase" }], params: { id: "{{event.id}}" } };
const ANY_ID = { eventID: expect.any(String) };

test("the Meta Pixel starts once, maps an order, shares the event's id and follows consent", async () => {
  const { expectCalls, push, consent, fired, requests, page } = await vendorSite(
    [
      vendorTag("metaPixel", { pixelId: 11, userData: { em: "a@example.com", ph: "{{data.phone}}" } }),
      vendorTag("metaPixel", { pixelId: 11, data: { value: 20 } }, "purchase"),
      vendorTag("metaPixel", { pixelId: 11, event: "search", mapEvent: false, eventId: "E" }, "find"),
      WITNESS,
    ],
    { before },
  );
  await push({ event: "purchase", ecommerce: ORDER });
  await push({ event: "find" });
  const [[, { id }]] = await fired();
  const contents = [{ id: "A", quantity: 2, item_price: 12.5 }];
  const order = {
    value: 20,
    currency: "EUR",
    order_id: "T1",
    num_items: 2,
    content_type: "product",
    content_ids: ["A"],
    contents,
  };
  await expectCalls("fbq", [
    ["init", "11", { em: "a@example.com" }],
    ["track", "PageView", {}, ANY_ID],
    ["track", "Purchase", order, { eventID: id }],
    ["trackCustom", "search", {}, { eventID: "E" }],
  ]);
  await consent({ ad_storage: false });
  await push({ event: "find" });
  await consent({ ad_storage: true });
  await expectCalls("fbq", [
    ["consent", "revoke"],
    ["consent", "grant"],
  ]);
  expect(requests).toEqual(["https://connect.facebook.net/en_US/fbevents.js"]);
  expect(await page.evaluate(() => fbq.disablePushState)).toBe(true);
});

test("user data that comes later reaches Meta once", async () => {
  const buyer = { pixelId: 11, userData: { em: "{{data.email}}" } };
  const tags = [vendorTag("metaPixel", buyer), vendorTag("metaPixel", buyer, "sign_up")];
  const { expectCalls, push } = await vendorSite(tags, { before });
  await push({ event: "sign_up", email: "a@example.com" });
  await push({ event: "sign_up" });
  const signUp = ["track", "CompleteRegistration", {}, ANY_ID];
  await expectCalls("fbq", [
    ["init", "11"],
    ["track", "PageView", {}, ANY_ID],
    ["init", "11", { em: "a@example.com" }],
    signUp,
    signUp,
  ]);
});

test("with the site's own pixel on the page, an event goes to its tag's pixel alone", async () => {
  const own = `window.fbq = (...call) => (fbq.callMethod ?? ((...later) => fbq.queue.push(later)))(...call); fbq.queue = [["init", "99"]];`;
  const params = { pixelId: "11", autoConfig: false, limitedDataUse: {} };
  const { expectCalls } = await vendorSite([vendorTag("metaPixel", params)], { before: before + own });
  await expectCalls("fbq", [
    ["init", "99"],
    ["dataProcessingOptions", ["LDU"], 0, 0],
    ["set", "autoConfig", false, "11"],
    ["init", "11"],
    ["trackSingle", "11", "PageView", {}, ANY_ID],
  ]);
});

test("a withdrawal that is undone before Meta's library comes does not block its queue", async () => {
  let arrive;
  const ready = new Promise((resolve) => {
    arrive = resolve;
  });
  const { expectCalls, consent } = await vendorSite([vendorTag("metaPixel", { pixelId: 11 })], { before, ready });
  await consent({ ad_storage: false });
  await consent({ ad_storage: true });
  arrive();
  await expectCalls("fbq", [
    ["init", "11"],
    ["track", "PageView", {}, ANY_ID],
    ["consent", "grant"],
  ]);
});

test("UET sends one page load, later page views and an order's revenue, and follows consent", async () => {
  const tags = [vendorTag("microsoftUet", { id: 5 }), vendorTag("microsoftUet", {}, "purchase")];
  const { expectCalls, push, consent, page, requests } = await vendorSite(tags, { before });
  await expectCalls("uet", [["new", { ti: "5" }], ["consent", "default", { ad_storage: "granted" }], ["pageLoad"]]);
  await page.evaluate(() => history.pushState({}, "", "/paid"));
  await push({ event: "purchase", ecommerce: ORDER });
  await consent({ ad_storage: false });
  await expectCalls("uet", [
    ["event", "page_view", { page_path: "/paid" }],
    ["event", "purchase", { revenue_value: 25, currency: "EUR", transaction_id: "T1", ecomm_prodid: ["A"] }],
    ["consent", "update", { ad_storage: "denied" }],
  ]);
  expect(requests).toEqual(["https://bat.bing.com/bat.js"]);
});

test("LinkedIn loads once and reports a conversion with the event's id", async () => {
  const tags = [
    vendorTag("linkedIn", { id: 5 }),
    vendorTag("linkedIn", { id: 5, conversionId: 8 }, "purchase"),
    WITNESS,
  ];
  const { expectCalls, push, fired, requests } = await vendorSite(tags, { before });
  await push({ event: "purchase" });
  const [[, { id }]] = await fired();
  await expectCalls("lintrk", [
    ["load", ["5"]],
    ["track", { conversion_id: 8, event_id: id }],
  ]);
  expect(requests).toHaveLength(1);
});

test("TikTok loads once, maps an order and follows consent", async () => {
  const buyer = { pixelId: "P1", userData: { email: "a@example.com" } };
  const tags = [vendorTag("tikTok", { pixelId: "P1" }), vendorTag("tikTok", buyer, "purchase")];
  const { expectCalls, push, consent, requests } = await vendorSite(tags, { before });
  await push({ event: "purchase", ecommerce: ORDER });
  await consent({ ad_storage: false });
  const contents = [{ content_id: "A", content_name: "Apple", quantity: 2, price: 12.5 }];
  const order = { value: 25, currency: "EUR", order_id: "T1", content_type: "product", contents };
  await expectCalls("ttq", [
    ["page"],
    ["identify", buyer.userData],
    ["track", "Purchase", order, { event_id: expect.any(String) }],
    ["revokeConsent"],
  ]);
  expect(requests).toEqual(["https://analytics.tiktok.com/i18n/pixel/events.js?sdkid=P1&lib=ttq"]);
});
