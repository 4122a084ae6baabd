import { globals, webTpl } from "./web-tpl.js";

/** The containers whose sizes we promise, each with its most gzipped bytes. */
const tag = (id, trigger, keys = { handler: "./handler.js" }) => ({ id, triggers: [trigger], ...keys });

export const HANDLER = "export default ({ tag }) => console.log(tag.id);";

const FIVE = [
  tag("start", { type: "instantly" }),
  tag("member", { type: "datalayer", name: "user.id", value: ".*" }),
  tag("purchase", { type: "event", name: "purchase" }),
  tag("buy", { type: "domEvent", name: "click", element: "buy" }),
  tag("returning", { type: "persisted", name: "seen", value: "yes" }),
];

const MORE = [
  tag(
    "library",
    { type: "pageView" },
    { template: "script", consent: ["analytics_storage"], params: { url: "https://a.example/a.js" } },
  ),
  tag(
    "link",
    { type: "click", selector: "a" },
    { template: "pixel", consent: ["ad_storage"], params: { url: "https://a.example/p?to={{element.href}}" } },
  ),
];

/** A gallery template as vendors write them: a queue, a library, and a call with the form's fields. */
const PIXEL_TEMPLATE = {
  fields: [
    { type: "TEXT", name: "id" },
    { type: "TEXT", name: "event" },
    {
      type: "SIMPLE_TABLE",
      name: "properties",
      simpleTableColumns: ["name", "value"].map((name) => ({ type: "TEXT", name })),
    },
  ],
  permissions: {
    ...globals({ pq: "rw", "pq.send.apply": "x", "pq.send": "r", "pq.queue": "rw" }),
    inject_script: { urls: ["https://cdn.vendor.example/pixel.js"] },
    read_data_layer: { keyPatterns: ["ecommerce.*"] },
    logging: { environments: "debug" },
  },
  code: `const copyFromWindow = require('copyFromWindow');
    const callInWindow = require('callInWindow');
    let enqueue;
    require('setInWindow')('pq', function () {
      if (copyFromWindow('pq.send')) callInWindow('pq.send.apply', null, arguments);
      else enqueue(arguments);
    });
    enqueue = require('createQueue')('pq.queue');
    const properties = require('makeTableMap')(data.properties || [], 'name', 'value') || {};
    properties.value = require('makeNumber')(require('copyFromDataLayer')('ecommerce.value'));
    require('logToConsole')('Tracking', data.event, properties);
    copyFromWindow('pq')('track', data.id, data.event, properties);
    require('injectScript')('https://cdn.vendor.example/pixel.js', data.gtmOnSuccess, data.gtmOnFailure, 'pq');`,
};

export const TEMPLATES = { "pixel.tpl": webTpl(PIXEL_TEMPLATE) };

const PIXEL = tag(
  "pixel",
  { type: "event", name: "purchase" },
  { template: "./pixel.tpl", params: { id: "1", event: "Purchase" } },
);

export const SIZED = [
  ["the five basic trigger types", 7400, { id: 1, tags: FIVE }],
  [
    "those, with consent, pageView, click, script and pixel",
    10_000,
    { id: 1, consent: { sources: ["gtag"] }, tags: [...FIVE, ...MORE] },
  ],
  // 3,000 bytes more than the first, and 200 of the 370 that the template's own code weighs.
  ["the five, with a pixel's gallery template", 10_600, { id: 1, tags: [...FIVE, PIXEL] }],
];
