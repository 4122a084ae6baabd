import { expect, test } from "vitest";
import { dataVariable, INITIALIZATION, onEvent, rows, tag, variable } from "../support/gtm.js";
import { importedSite } from "../support/gtm-site.js";

const JS = ["js", expect.any(Date)];
const ECOMMERCE = { sendEcommerceData: true, getEcommerceDataFrom: "dataLayer" };
const ga4 = (name, eventName, more) => tag(name, "gaawe", { measurementIdOverride: "G-1", eventName, ...more }, [name]);
const named = (values) => rows(values, "name", "value");

/** An event's name, the `ecommerce` that was pushed last, and the params that Google's tag makes of it. */
const SHAPES = [
  ["view_item", { value: "9,50", items: [{ item_id: "a" }] }, { value: "9,50", items: [{ item_id: "a" }] }],
  ["add_to_cart", { items: [{ item_name: "b" }] }, { items: [{ item_name: "b" }] }],
  ["generate_lead", { value: 80 }, {}],
  ["view_cart", null, {}],
  [
    "purchase",
    { currencyCode: "EUR", purchase: { actionField: { id: "T", revenue: 9, tax: 1 }, products: [{ id: "p" }] } },
    { currency: "EUR", items: [{ id: "p" }], transaction_id: "T", value: 9, tax: 1 },
  ],
  ["refund", { purchase: { products: [{ id: "p" }] } }, {}],
  ["select_item", { click: { actionField: { list: "L" }, products: [] } }, { items: [], item_list_name: "L" }],
  ["view_item_list", { impressions: [{ id: "i" }] }, { items: [{ id: "i" }] }],
  [
    "view_promotion",
    { promoView: { promotions: [{ id: "P", name: "N", creative: "c" }] } },
    { items: [{ promotion_id: "P", promotion_name: "N", creative: "c" }] },
  ],
];

test("GA4 is handed the settings, params and ecommerce data that Google Tag Manager gave it", async () => {
  const { expectCalls, push, page } = await importedSite({
    variable: [
      ...["Gone", "Name", "Own", "User"].map((name) => dataVariable(name)),
      variable("Shared", "gtes", {
        eventSettingsTable: rows({ shop: "north", a: "1" }),
        userProperties: named({ b: "2" }),
      }),
    ],
    trigger: ["shop", "own", "params", "start"].map((name) => onEvent(name)),
    tag: [
      tag(
        "Google tag",
        "googtag",
        { tagId: "G-1", configSettingsTable: rows({ cookie_expires: "60", user_id: "{{User}}" }) },
        ["start"],
      ),
      tag("Other", "googtag", { tagId: "G-2", configSettingsTable: rows({ send_page_view: "False" }) }, [
        INITIALIZATION,
      ]),
      ga4("shop", "{{Name}}", ECOMMERCE),
      ga4("own", "purchase", { ...ECOMMERCE, getEcommerceDataFrom: "customObject", ecommerceMacroData: "{{Own}}" }),
      ga4("params", "purchase", {
        ...ECOMMERCE,
        eventSettingsVariable: "{{Shared}}",
        eventSettingsTable: rows({ shop: "south {{Gone}}", coupon: "{{Gone}}", "{{Name}}": "named" }),
        userProperties: named({ tier: "gold" }),
      }),
    ],
  });
  const event = (name, params) => ["event", name, { ...params, send_to: "G-1" }];
  for (const [Name, ecommerce] of SHAPES) {
    await push({ ecommerce });
    await push({ event: "shop", Name });
  }
  await expectCalls("gtag", [
    JS,
    ["config", "G-2", { send_page_view: false }],
    ["config", "G-1", { send_page_view: false }],
    ...SHAPES.map(([name, , params]) => event(name, params)),
  ]);

  await push({ event: "own", Own: { ecommerce: { value: 3 } } });
  await push({ event: "params", Name: "key", ecommerce: { value: 4, coupon: "C" } });
  await push({ event: "start", User: null });
  await push({ event: "start", User: "u" });
  await expectCalls("gtag", [
    event("purchase", { value: 3 }),
    event("purchase", { value: 4, shop: "south ", a: "1", key: "named", user_properties: { b: "2", tier: "gold" } }),
    ["config", "G-1", { cookie_expires: 60, user_id: null, update: true }],
    event("page_view"),
    ["config", "G-1", { cookie_expires: 60, user_id: "u" }],
  ]);
  expect(page.uncaught).toEqual([]);
});

test("Google Ads and Floodlight are handed conversions, carts, audiences, visitors' details and numbers", async () => {
  const ads = { conversionId: "9", conversionLabel: "L" };
  const cart = {
    enableProductReporting: true,
    productReportingDataSource: "JSON",
    awMerchantId: "5",
    items: "{{Items}}",
  };
  const customer = { enableNewCustomerReporting: true, newCustomerReportingDataSource: "DATA_LAYER" };
  const shipping = { enableShippingData: true, shippingFee: "3", deliveryCountry: "NL" };
  const sale = { advertiserId: "5", groupTag: "g", activityTag: "a", revenue: "1.234,5", userVariable: "u" };
  const products = { enableProductReporting: true, dataSource: "JSON", productData: "{{Items}}" };
  const { expectCalls, push } = await importedSite({
    variable: [
      dataVariable("Items"),
      dataVariable("Email"),
      variable("Buyer", "awec", { mode: "MANUAL", email: "{{Email}}", city: "Ede" }),
    ],
    trigger: [onEvent("go")],
    tag: [
      ["Lead", "awct", { ...ads, enableEnhancedConversion: true, cssProvidedEnhancedConversionValue: "{{Buyer}}" }],
      ["Sale", "awct", { ...ads, conversionValue: "8", ...cart, ...customer, ...shipping }],
      [
        "Audience",
        "sp",
        { conversionId: "9", customParamsFormat: "USER_SPECIFIED", customParams: rows({ e: "f" }, "key", "value") },
      ],
      [
        "Details",
        "awud",
        {
          conversionId: "9",
          userDataVariable: "{{Buyer}}",
          conversionCookiePrefix: "_gcl",
          enableConversionLinker: true,
        },
      ],
      ["Calls", "awcc", { ...ads, phoneConversionNumber: "020 123" }],
      ["Floodlight", "fls", { ...sale, ...products }],
    ].map((each) => tag(...each, ["go"])),
  });
  const items = [{ id: "p", price: 8, quantity: 1 }];
  await push({ event: "go", Items: items, Email: "a@example.com", new_customer: true });
  const user_data = { email: "a@example.com", address: [{ city: "Ede" }] };
  const purchase = { value: "8", aw_merchant_id: "5", items, new_customer: true, shipping: "3", country: "NL" };
  await expectCalls("gtag", [
    JS,
    ["config", "AW-9", { send_page_view: false }],
    ["event", "conversion", { value: 0, user_data, send_to: "AW-9/L" }],
    ["event", "purchase", { ...purchase, send_to: "AW-9/L" }],
    ["event", "", { e: "f", send_to: "AW-9" }],
    ["event", "form_submit", expect.objectContaining({ user_data, send_to: "AW-9" })],
    ["config", "AW-9/L", { phone_conversion_number: "020 123" }],
    ["config", "DC-5", { send_page_view: false }],
    [
      "event",
      "purchase",
      { allow_custom_scripts: true, value: "1.234,5", items, u: "u", send_to: "DC-5/g/a+transactions" },
    ],
  ]);
});

test("the vendors that Google has built in are loaded and called as they were", async () => {
  const parameters = rows({ content_ids: "['a']", value: "3" }, "param_table_key_column", "param_table_value_column");
  const { page, push, requests, rest } = await importedSite({
    trigger: [onEvent("go")],
    tag: [
      ["Pinterest", "pntr", { tagId: "26", eventName: "", em: "hash" }],
      ["Pinterest sale", "pntr", { tagId: "26", eventName: "checkout", value: "3", product_id: "p" }],
      ["X", "twitter_website_tag", { twitter_pixel_id: "o1", event_type: "Purchase", event_parameters: parameters }],
      ["Crazy Egg", "cegg", { usersNumericId: "00368247" }],
      ["Mouseflow", "mf", { projectId: "a3" }],
    ].map((each) => tag(...each, ["go"])),
  });
  await push({ event: "go" });
  await rest();
  expect(await page.evaluate(() => [pintrk.queue, twq.queue])).toEqual([
    [
      ["load", "26", { np: "gtm", em: "hash" }],
      ["page"],
      ["set", {}],
      ["track", "checkout", { value: "3", np: "gtm", line_items: [{ product_id: "p" }] }],
    ],
    [
      ["init", "o1"],
      ["track", "Purchase", { content_ids: ["a"], value: "3" }],
    ],
  ]);
  expect(requests.toSorted()).toEqual([
    "https://cdn.mouseflow.com/projects/a3.js",
    "https://s.pinimg.com/ct/core.js",
    "https://script.crazyegg.com/pages/scripts/0036/8247.js",
    "https://static.ads-twitter.com/uwt.js",
  ]);
});
