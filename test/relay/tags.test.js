import { expect, test } from "vitest";
import { hook, on, openRelay, receiver, relayOf, relayRelease, SHOP, soon } from "../support/relay.js";

/** Gives `fired(...events)`, which tells what one request makes the tags deliver, as sorted `tag:id` texts. */
async function judging(tags, manifest) {
  const vendor = await receiver();
  const hooks = Object.entries(tags).map(([id, tag]) => hook(vendor.url, `${id}:{{event.id}}`, { id, ...tag }));
  const { send } = await relayOf({ ...manifest, tags: hooks });
  return async (...events) => {
    const { queued } = await send(...events);
    await soon(() => vendor.requests.length).toBe(queued);
    return vendor.requests
      .splice(0)
      .map(({ body }) => body)
      .sort();
  };
}

test("judges each event alone, by its own page, state and consent", async () => {
  const fired = await judging({
    member: { triggers: [...on("buy"), { type: "datalayer", name: "user.tier", value: "gold" }] },
    checkout: { urls: [{ path: "/checkout/:step" }] },
    ads: { consent: ["ad_storage", "ad_user_data"] },
  });
  const consent = { ad_storage: "granted", ad_user_data: true };
  expect(
    await fired(
      { id: 1, state: { user: { tier: "gold" } }, page: { url: `${SHOP}/checkout/pay` }, consent },
      { id: 2 },
      { id: 3, state: { user: { tier: "gold" } }, consent: { ad_storage: "granted" } },
      { id: 4, consent: { ...consent, ad_storage: "denied" } },
      { id: 5, name: "other", consent },
    ),
  ).toEqual(["ads:1", "checkout:1", "member:1", "member:3"]);
});

test("knows wildcards, page views, filters, vetoes and dates", async () => {
  const fired = await judging({
    cart: { triggers: on("cart.*"), except: on("cart.clear") },
    either: { triggers: [{ type: "anyOf", triggers: [{ type: "pageView" }, ...on("cart.add"), ...on("cart.**")] }] },
    large: { triggers: on("buy", [{ variable: "{{event.data.value}}", gt: 100 }]) },
    notStaff: { except: [{ type: "persisted", name: "staff" }] },
    over: { until: "2020-01-01" },
    never: { firingAmount: 0 },
    paused: { paused: true },
  });
  expect(
    await fired(
      { id: 1, name: "cart.add" },
      { id: 2, name: "cart.clear" },
      { id: 3, name: "pageView" },
      { id: 4, data: { value: 101 }, cookies: { staff: "1" } },
      { id: 5, data: { value: 100 } },
    ),
  ).toEqual(["cart:1", "either:1", "either:2", "either:3", "large:4", "notStaff:5"]);
});

test("an event that names its tags fires no other, and a click is only for those that it names", async () => {
  const fired = await judging({ a: {}, b: {}, button: { triggers: [{ type: "click", selector: "button" }] } });
  const events = [
    { id: 1, tags: ["b", "gone"] },
    { id: 2, name: "click" },
    { id: 3, name: "click", tags: ["button", "a"] },
  ];
  expect(await fired(...events)).toEqual(["b:1", "button:3"]);
});

test("delivers a repeated id once, and a dedupe value once", async () => {
  const fired = await judging({ any: { triggers: on("*") }, order: { dedupe: "{{event.data.order}}" } });
  const order = { data: { order: "A" } };
  expect(await fired({ id: 1, ...order }, { id: 1, ...order })).toEqual(["any:1", "order:1"]);
  expect(await fired({ id: 1, ...order }, { id: 2, ...order })).toEqual(["any:2"]);
  expect(await fired({ id: 3 }, { id: 4 })).toEqual(["any:3", "any:4", "order:3", "order:4"]);
  expect(await fired({ id: 1, name: "refund" })).toEqual(["any:1"]);
});

test("a webhook keeps a visitor's text as text in the address, the headers and the body", async () => {
  const vendor = await receiver();
  const params = {
    url: `${vendor.url}/{{event.data.text}}?q={{event.data.text}}&key={{secret.TOKEN}}`,
    method: "put",
    headers: { Authorization: "Bearer {{secret.TOKEN}}", "X-Text": "{{event.data.text}}", "X-None": "{{data.none}}" },
    body: { text: "{{event.data.text}}", value: "{{event.data.value}}" },
  };
  const { send, folder } = await relayOf({ tags: [hook("", {}, { params })] }, { env: { TOKEN: "s3cr3t/+" } });
  const text = '../é"\r\nX: {{secret.TOKEN}}';
  await send({ id: "e1", data: { text, value: 5 } });
  await soon(() => vendor.requests).toHaveLength(1);
  const [{ url, method, headers, body }] = vendor.requests;
  expect([method, url]).toEqual(["PUT", `/${encodeURIComponent(text)}?q=${encodeURIComponent(text)}&key=s3cr3t%2F%2B`]);
  expect(headers).toMatchObject({
    authorization: "Bearer s3cr3t/+",
    "x-text": '../%C3%A9"%0D%0AX: {{secret.TOKEN}}',
    "idempotency-key": "e1",
    "content-type": "application/json",
  });
  expect(headers).not.toHaveProperty("x-none");
  expect(body).toEqual({ text, value: 5 });
  expect(folder.read("data/queue.sqlite-wal") + folder.read("release/relay.mjs")).not.toContain("s3cr3t");
});

test("a webhook with no body sends the event, and a request tag runs as a webhook", async () => {
  const vendor = await receiver();
  const params = { url: vendor.url };
  const { send } = await relayOf({
    tags: [hook("", {}, { params }), hook("", {}, { id: "r", template: "request", params })],
  });
  await send({ id: "e1", time: 1.7e12, data: { a: 1 } });
  const whole = { name: "buy", id: "e1", time: 1.7e12, data: { a: 1 }, page: { url: `${SHOP}/thanks` } };
  await soon(vendor.bodies).toEqual(expect.arrayContaining([whole, {}]));
});

test("calls a tag's own handler until it succeeds, and logs nothing of its error", async () => {
  const vendor = await receiver(() => (vendor.requests.length === 1 ? 500 : 200));
  const files = {
    "send.js": `export default async ({ event, params, page, dataLayer }) => {
      const body = JSON.stringify([event.id, params.signed, page.path, dataLayer.get("user")]);
      if (!(await fetch(params.url, { method: "POST", body })).ok) throw Error("failed for " + body);
    };`,
    "sign.js": `import { createHmac } from "node:crypto";
      export default ({ event, params }) => createHmac("sha256", params.key).update(event.id).digest("hex").slice(0, 8);`,
  };
  const variables = { signed: { type: "module", module: "./sign.js", params: { key: "{{secret.KEY}}" } } };
  const tag = { template: undefined, handler: "./send.js", params: { url: vendor.url, signed: "{{var.signed}}" } };
  const { send, logs } = await relayOf({ variables, tags: [hook("", {}, tag)] }, { files, env: { KEY: "key" } });
  await send({ id: "The quick brown fox jumps over the lazy dog", state: { user: "ann" } });
  await soon(vendor.bodies).toEqual([[expect.stringContaining("fox"), "f7bc83f4", "/thanks", "ann"]]);
  expect(logs).toEqual([expect.objectContaining({ level: "warn", tag: "hook", cause: "Error" })]);
  expect(JSON.stringify(logs)).not.toMatch(/fox|ann"/);
});

test("a faulty filter harms only its own tag", async () => {
  const { url } = await receiver();
  const faulty = hook(url, {}, { id: "faulty", triggers: on("buy", [{ variable: "{{var.bad}}", equals: 1 }]) });
  const variables = { bad: { type: "module", module: "./bad.js" } };
  const files = { "bad.js": "export default () => null.x;" };
  const { send, logs } = await relayOf({ variables, tags: [faulty, hook(url, {}, { triggers: on("**") })] }, { files });
  expect(await send({})).toMatchObject({ status: 202, queued: 1 });
  expect(logs).toEqual([expect.objectContaining({ tag: "faulty", cause: "TypeError" })]);
});

test("does not start without its secrets, or on a release that it cannot read", async () => {
  const tags = [hook("{{secret.URL}}", "{{secret.TOKEN}}")];
  const folder = await relayRelease({ relay: { key: "{{secret.KEY}}" }, tags });
  await expect(openRelay(folder, { env: { URL: "x", TOKEN: "" } })).rejects.toThrow("needs the secrets TOKEN, KEY.");
  folder.write("release/relay.mjs", folder.read("release/relay.mjs").replace("formatVersion = 1", "formatVersion = 2"));
  await expect(openRelay(folder)).rejects.toThrow("has format version 2, and this relay reads up to 1");
  folder.write("release/relay.mjs", "");
  await expect(openRelay(folder)).rejects.toThrow("is damaged");

  const plain = await relayRelease({ tags: [] });
  await expect(openRelay(plain)).rejects.toThrow("is not a release folder");
  plain.write("release/release.json", {});
  await expect(openRelay(plain)).rejects.toThrow("has no relay tags");
});
