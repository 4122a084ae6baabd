import { expect, test } from "vitest";
import { on, sharedSuite } from "../support/scenarios.js";

const gold = { type: "datalayer", name: "user.tier", value: "gold" };
const { failure } = sharedSuite(
  {
    environments: { production: { tier: "gold" }, staging: { tier: "gold" } },
    variables: { faulty: { type: "module", module: "./throws.js" } },
    tags: [
      { id: "member", triggers: [...on("buy"), gold] },
      { id: "by-env", triggers: [{ ...gold, value: "{{env.tier}}" }] },
      { id: "range", triggers: [{ type: "variable", name: "{{data.total}}", gte: 10, lt: 20 }] },
      { id: "cookie", triggers: [{ type: "persisted", name: "ab", storage: "cookie", in: ["a", "b"] }] },
      { id: "filtered", triggers: on("plan", { where: [{ variable: "{{event.data.plan}}", equals: "pro" }] }) },
      { id: "spelling", triggers: on("add_to_cart") },
      { id: "not-yet", triggers: [...on("go"), ...on("stop", { reverse: true })] },
      { id: "either", triggers: [{ type: "anyOf", triggers: [...on("a"), { type: "click", selector: ".buy" }] }] },
      { id: "ordered", triggers: [{ type: "sequence", triggers: [...on("first"), ...on("second")] }] },
      { id: "cart", urls: [{ path: "/cart" }, { url: "preview=", reverse: true }], triggers: on("view") },
      { id: "ad", consent: ["ad_storage"], triggers: on("ad") },
      { id: "loader", consent: ["ad_storage"], triggers: [{ type: "instantly" }] },
      { id: "once", firingAmount: 1, triggers: on("once") },
      { id: "visitor", firingAmount: 1, per: "visitor", triggers: on("visitor") },
      { id: "order", dedupe: "{{event.data.id}}", triggers: on("order") },
      { id: "vetoed", except: [gold], triggers: on("veto") },
      { id: "vetoed-event", except: on("v.bad"), triggers: on("v.*") },
      { id: "library", triggers: on("library") },
      { id: "later", after: ["library"], triggers: on("later") },
      { id: "spring", from: "2027-03-01", triggers: on("spring") },
      { id: "paused", paused: true, triggers: on("x") },
      { id: "staging", environments: ["staging"], triggers: on("x") },
      { id: "server", runOn: "server", triggers: on("x") },
      { id: "unfilled", triggers: on("unfilled"), params: { value: "{{var.faulty}}" } },
      { id: "own", triggers: [{ type: "./twice.js", uses: ["event"] }] },
      { id: "own-template", triggers: on("own"), template: "./template.js" },
    ],
  },
  {
    "throws.js": "export default () => { throw Error('no cart'); };",
    "twice.js": "export default function* () { yield { type: 'event', name: 'tick' }; }",
    "template.js": "export default { consent: ['analytics_storage'], run() {} };",
  },
);

const push = (event, data) => ({ push: { event, ...data } });

test.each([
  ["member", [push("buy", { user: { tier: "silver" } })], "waits for `user.tier` to be `gold`; it is `silver`"],
  ["member", [], "waits for the event `buy`, and for `user.tier` to be `gold`; it is missing"],
  ["by-env", [{ set: { "user.tier": "gold " } }], 'waits for `user.tier` to be `gold`; it is `"gold "`'],
  ["by-env", [{ set: { "user.tier": "gold" }, expect: ["by-env"] }], "waits for a change of `user.tier`"],
  ["range", [{ set: { total: 25 } }], "waits for `data.total` to be at least `10` and to be under `20`; it is `25`"],
  ["cookie", [{ cookies: { ab: "c" } }], "waits for the cookie `ab` to be one of `a`, `b`; it is `c`"],
  [
    "filtered",
    [push("plan", { plan: "free" })],
    "waits for the event `plan`; at the last one, `event.data.plan` had to be `pro` and was `free`",
  ],
  ["spelling", [push("addToCart")], "waits for the event `add_to_cart`; the page sent `addToCart`"],
  ["not-yet", [push("stop"), push("go")], "waits for the event `stop` not to have occurred; it has"],
  ["either", [], "waits for the event `a`, or a click on `.buy`; no element matches that now"],
  ["ordered", [push("second"), push("first")], "waits for the event `second`; it came too early"],
  ["cart", [push("view")], "is inactive here: it needs the path to match `/cart`; it is `/`"],
  [
    "cart",
    [{ navigate: "/cart?preview=1" }],
    "is inactive here: it needs the address not to match `preview=`; it is `https://www.example.com/cart?preview=1`",
  ],
  ["cart", [push("view"), { navigate: "/cart" }], "waits for the event `view`; it occurred while the tag was inactive"],
  ["ad", [push("ad")], "waits for consent to `ad_storage` to be granted; it is undecided"],
  [
    "ad",
    [push("ad"), { consent: { ad_storage: false } }],
    "was dropped: it needs consent to `ad_storage` to be granted; it is denied",
  ],
  [
    "ad",
    [{ consent: { ad_storage: false } }, push("ad"), { consent: { ad_storage: true } }],
    "waits for the event `ad`; the last one came while consent was denied",
  ],
  ["loader", [{ consent: { ad_storage: false } }], "waits for consent to `ad_storage` to be granted; it is denied"],
  ["once", [{ ...push("once"), expect: ["once"] }, push("once")], "has reached its limit: once per page load"],
  [
    "visitor",
    [{ ...push("visitor"), expect: ["visitor"] }, { open: "/" }, push("visitor")],
    "has reached its limit: once per visitor",
  ],
  [
    "order",
    [{ ...push("order", { id: "A1" }), expect: ["order"] }, push("order", { id: "A1" })],
    "was skipped: it has already fired for `A1`, its `dedupe` value",
  ],
  [
    "vetoed",
    [push("veto", { user: { tier: "gold" } })],
    "was vetoed by `except`: it needs `user.tier` not to be `gold`; it is `gold`",
  ],
  [
    "vetoed-event",
    [push("v.bad")],
    "was vetoed by `except`: it needs the event `v.bad` not to complete the round; it does",
  ],
  ["later", [push("later")], "waits for the tag `library` to have finished; it has not fired"],
  [
    "spring",
    [push("spring")],
    'is outside its dates: it needs the time to be at least `2027-03-01 00:00 UTC`; it is `2026-01-01 12:00 UTC`. Set the scenario\'s "time"',
  ],
  ["paused", [], "is paused"],
  ["staging", [], "is not part of the environment `production`"],
  ["server", [], "runs on the server, and not in the browser"],
  ["unfilled", [{ ...push("unfilled"), failed: ["unfilled"] }], "failed: `no cart`"],
  ["own", [], "waits for the trigger `./twice.js`"],
  ["own-template", [push("own")], "waits for consent to `analytics_storage` to be granted; it is undecided"],
])("explains why %s did not fire (case %#)", async (id, steps, reason) => {
  expect((await failure([...steps, { expect: [id] }])).why).toEqual([`${id} ${reason}.`]);
});

test("says what made a tag fire that should not have", async () => {
  const { message, why } = await failure([{ html: "<a class='buy'></a>", click: "a", not: ["either"] }]);
  expect(message).toBe("step 2 (click a): either fired, and should not have.");
  expect(why).toEqual(["either fired on click a.buy."]);
});
