import { expect, test } from "vitest";
import { memoryStorage, on, stage, tag } from "../support/stage.js";

/** The value of a param when `message` is pushed. */
function filled(value, { message, urls, ...options } = {}) {
  let got;
  const handler = ({ params }) => {
    got = params.value;
  };
  const { push, faults } = stage([tag("t", on("e"), { urls, params: { value }, handler })], options);
  push({ earlier: 1 }, { event: "e", ...message });
  expect(faults).toEqual([]);
  return got;
}

const url = "https://me@shop.test:8443/p/caf%C3%A9?q=a+b%26c&bad=100%&twice=%2541&empty=#part?x=1";

test.each([
  ["page.url", url],
  ["page.path", "/p/caf%C3%A9"],
  ["page.host", "shop.test:8443"],
  ["page.hostname", "shop.test"],
  ["page.query", "q=a+b%26c&bad=100%&twice=%2541&empty="],
  ["page.hash", "part?x=1"],
  ["page.title", "Title"],
  ["page.referrer", "https://search.test/"],
  ["page.params.sku", "café"],
  ["page.params.constructor", undefined],
  ["query.q", "a b&c"],
  ["query.bad", "100%"],
  ["query.twice", "%41"],
  ["query.empty", ""],
  ["query.x", undefined],
  ["cookie.a.b", "dotted"],
  ["cookie.none", undefined],
  ["storage.item", "kept"],
  ["storage.none", undefined],
  ["data.earlier", 1],
  ["data.items.0.id", 0],
  ["data.items.length", 1],
  ["data.none.deeper", undefined],
  ["data.toString", undefined],
  ["event.name", "e"],
  ["event.data.earlier", undefined],
  ["event.data.items", [{ id: 0 }]],
  ["event.data.user.id", 7],
  ["element.id", undefined],
  ["element.text", undefined],
  ["element.href", undefined],
  ["element.data.sku", undefined],
])("{{%s}} is %j", (placeholder, expected) => {
  const options = {
    url,
    urls: [{ path: "/p/:sku" }],
    message: { items: [{ id: 0 }], "user.id": 7 },
    cookies: { "a.b": "dotted" },
    storage: memoryStorage({ item: "kept" }),
    globals: { document: { title: "Title" } },
    host: { referrer: () => "https://search.test/" },
  };
  expect(filled(`{{${placeholder}}}`, options)).toEqual(expected);
});

test("in longer text a missing value is empty, and a filled one is never expanded again", () => {
  const message = { a: "{{data.earlier}}", no: false, list: [1] };
  const text = "{{ data.a }}|{{data.none}}|{{data.no}}|{{data.list}}|\\{{data.a}}|{{open";
  expect(filled(text, { message })).toBe("{{data.earlier}}||false|[1]|{{data.a}}|{{open");
});

test("storage that throws reads as absent", () => {
  const storage = () => {
    throw Error("Access denied");
  };
  expect(filled("[{{storage.item}}]", { host: { storage } })).toBe("[]");
});

test("an occurrence has one id for every tag, and the next has another", () => {
  const { push, fired } = stage(["a", "b"].map((id) => tag(id, on("e"), { show: "{{event.id}}" })));
  push({ event: "e" }, { event: "e" });
  const [first, same, next] = fired().map((line) => line.slice(2));
  expect(same).toBe(first);
  expect(next).not.toBe(first);
});

test.each([
  ["{{page.nope}}", "there is no {{page.nope}}"],
  ["{{event.value}}", "data.value"],
  ["{{element.class}}", "id, text, href, classes or data.NAME"],
  ["{{cookie}}", "needs a name"],
  ["{{date.now}}", 'unknown placeholder "date"'],
])("%s is refused with a mend", (value, message) => {
  expect(() => filled(value)).toThrow(message);
});
