import { expect, test } from "vitest";
import { forSeeds } from "../support/random.js";
import { memoryStorage, on, stage, tag } from "../support/stage.js";

/** The params that a handler gets for an event that carries `data`, which is in the state too. */
function filled(params, data = {}, { manifest, urls, ...options } = {}) {
  let result;
  const handler = (context) => {
    result = context.params;
  };
  const { ddm, manager } = stage({ ...manifest, tags: [tag("t", on("e"), { params, urls, handler })] }, options);
  ddm.trigger("e", { data, dd: data });
  manager.dispose();
  return result;
}

test("each source gives its value", () => {
  const expected = {
    "data.user.id": 7,
    "event.name": "e",
    "event.data.user.id": 7,
    "page.url": "https://shop.test:8443/p/a1?q=a+b%2526&bad=50%#top",
    "page.path": "/p/a1",
    "page.host": "shop.test:8443",
    "page.referrer": "https://search.test/",
    "page.params.sku": "a1",
    "query.q": "a b%26",
    "query.bad": "50%",
    "query.missing": undefined,
    "cookie.plan": "pro",
    "storage.theme": "dark",
    "env.site": 5,
    "var.brand": "Acme",
  };
  const params = Object.fromEntries(Object.keys(expected).map((name) => [name, `{{${name}}}`]));
  const options = {
    manifest: { environments: { production: { site: 5 } }, variables: { brand: "Acme" } },
    urls: [{ path: "/p/:sku" }],
    url: expected["page.url"],
    cookies: { plan: "pro" },
    storage: memoryStorage({ theme: "dark" }),
    host: { referrer: () => "https://search.test/" },
  };
  expect(filled(params, { user: { id: 7 } }, options)).toEqual(expected);
});

test.each([
  [5, "5"],
  [0, "0"],
  [false, "false"],
  [null, ""],
  [undefined, ""],
  [[1, "a"], '[1,"a"]'],
  [{ a: 1 }, '{"a":1}'],
])("%j keeps its type alone, and reads as %j in longer text, at any depth", (x, text) => {
  expect(filled({ alone: "{{ data.x }}", deep: [{ text: "<{{data.x}}>" }], plain: [1, null, true] }, { x })).toEqual({
    alone: x,
    deep: [{ text: `<${text}>` }],
    plain: [1, null, true],
  });
});

test("an event's id is the same for every tag, and new for each occurrence", () => {
  const { ddm, push, fired } = stage(["a", "b"].map((id) => tag(id, on("e"), { show: "{{event.id}}" })));
  ddm.trigger("e");
  ddm.trigger("e");
  push({ event: "e", id: 1 }, { event: "e", id: 1 });
  const ids = fired().map((line) => line.slice(2));
  expect(ids.filter((_, index) => index % 2)).toEqual([...new Set(ids)]);
  expect(ids).not.toContain("");
});

test("event.data holds this event only, while the state lingers", () => {
  const show = "{{event.data.items.length}} {{event.data.note}}/{{data.items.length}} {{data.note}}";
  const { push, fired } = stage([tag("t", on("e"), { show })]);
  push({ event: "e", items: [1, 2, 3], note: "x" }, { event: "e", items: [9] });
  expect(fired()).toEqual(["t:3 x/3 x", "t:1 /3 x"]);
});

test("in an address a visitor's value is encoded, and the author's is written as it is", () => {
  const manifest = { environments: { production: { base: "https://t.test/v1" } }, variables: { pair: "a=1&b=2" } };
  const url = "{{env.base}}/{{data.x}}?{{var.pair}}&x={{data.x}}";
  expect(filled({ url }, { x: "a/b&c" }, { manifest }).url).toBe("https://t.test/v1/a%2Fb%26c?a=1&b=2&x=a%2Fb%26c");
});

const PIECES = [..."a é😀&=?#/%+'\"\\\n<", "%20", "$&", "$1", "{{data.b}}", "\\{{", "}}"];
const awkward = (random) => random.list(0, 5, () => random.pick(PIECES)).join("");

test("random text keeps its literals, and no filled value is expanded again", async () => {
  await forSeeds(200, (random) => {
    const data = { a: awkward(random), b: awkward(random) };
    const parts = random.list(2, 8, () =>
      random.pick([
        ["{{data.a}}", data.a],
        ["{{event.data.b}}", data.b],
        ["{{data.missing}}", ""],
        ["\\{{data.a}}", "{{data.a}}"],
        ["\\{{", "{{"],
        ...["x", "{ ", "}", "}}", "$&", "\\n", "\n"].map((literal) => [literal, literal]),
      ]),
    );
    const [text, expected] = [0, 1].map((side) => parts.map((part) => part[side]).join(""));
    expect(filled({ text }, data).text, text).toBe(expected);
  });
});

test("random values come out of an address as they went in", async () => {
  await forSeeds(200, (random) => {
    const data = { a: awkward(random), b: awkward(random) };
    const url = new URL(
      filled({ url: "https://t.test/p/{{data.a}}/end?a={{data.a}}&b={{data.b}}#{{data.b}}" }, data).url,
    );
    expect(url.origin).toBe("https://t.test");
    expect(url.pathname.split("/").map(decodeURIComponent)).toEqual(["", "p", data.a, "end"]);
    expect(Object.fromEntries(url.searchParams)).toEqual(data);
    expect(decodeURIComponent(url.hash.slice(1))).toBe(data.b);
  });
});
