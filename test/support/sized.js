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

export const SIZED = [
  ["the five basic trigger types", 7400, { id: 1, tags: FIVE }],
  [
    "those, with consent, pageView, click, script and pixel",
    10_000,
    { id: 1, consent: { sources: ["gtag"] }, tags: [...FIVE, ...MORE] },
  ],
];
