import { expect, test } from "vitest";
import { webChecks } from "../../../src/sandbox/web/index.ts";

const allows = (id, grant, ...args) => webChecks({ [id]: grant })[id](args, { window: {}, array: "dataLayer" });

test.each([
  [
    "https://a.test/",
    ["https://a.test/", "https://A.test:443/x?y"],
    ["http://a.test/", "https://a.test:8443/", "https://b.a.test/"],
  ],
  [
    "https://a.test/*",
    ["https://a.test"],
    ["https://a.test.b.test/", "https://a.test@b.test/", "https://b.test/https://a.test/", "/a"],
  ],
  [
    "https://*.a.test/",
    ["https://a.test/", "https://c.b.a.test/x"],
    ["https://ba.test/", "https://b.test/?.a.test/", "https://b.test\\.a.test/"],
  ],
  ["https://a.test/a.js", ["https://a.test/a.js#x"], ["https://a.test/a.js?v=1", "https://a.test/axjs"]],
  ["https://a.test/a/", ["https://a.test/a/"], ["https://a.test/a/b"]],
  [
    "https://a.test/a/*",
    ["https://a.test/a/b?c", "https://a.test/ab"],
    ["https://a.test/a/../b", "https://a.test/a/%2e%2e/b"],
  ],
  ["https://a.test/*/t.js?id=*", ["https://a.test/1/2/t.js?id=3"], ["https://a.test/1/t.js"]],
  ["http://a.test/", [], ["http://a.test/", "https://a.test/"]],
  ["https://*/", [], ["https://a.test/"]],
])("the pattern %s covers its addresses and no others", (pattern, covered, others) => {
  const isCovered = (url) => allows("inject_script", { urls: [pattern] }, url);
  expect([...covered, ...others].filter(isCovered)).toEqual(covered);
});

test("any address means any of the web", () => {
  const urls = [
    "http://a.test:81/",
    "https://b.test/",
    "data:text/javascript,1",
    "javascript:1",
    "blob:https://a.test/1",
  ];
  expect(urls.filter((url) => allows("send_pixel", { urls: "any" }, url))).toEqual(urls.slice(0, 2));
});

test("a key of the data layer is exact, unless its pattern ends in a star", () => {
  const keys = ["a", "b", "b.c.d", "a.b", "bc"];
  expect(keys.filter((key) => allows("read_data_layer", { keys: ["a", "b.*"] }, key))).toEqual(["a", "b", "b.c.d"]);
  expect(keys.filter((key) => allows("read_data_layer", { keys: ["*"] }, key))).toEqual(keys);
});

test("no template is given a browser's global, a keyword, a prototype or the container's insides", () => {
  const given = ["dataLayer", "fbq.callMethod.apply", "_ddm.trigger", "shop.location"];
  const never = [
    "eval",
    "document.cookie",
    "localStorage",
    "top.a",
    "class",
    "a.constructor",
    "a.__proto__.b",
    "_ddm",
    "_ddm.core.state",
    "_tagwright.policy",
  ];
  const all = [...given, ...never];
  const grant = { read: all, write: all, execute: [] };
  expect(all.filter((path) => allows("access_globals", grant, "readwrite", path))).toEqual(given);
  expect(
    ["execute", "constructor"].filter((operation) => allows("access_globals", grant, operation, "dataLayer")),
  ).toEqual([]);
});

test.each([
  [{ domain: "a.test" }, { domain: "a.test" }, { domain: "b.test" }],
  [{ path: "/a" }, { path: "/a" }, {}],
  [{ secure: "secure" }, { secure: true }, {}],
  [{ secure: "non_secure" }, {}, { secure: true }],
  [{ session: "session" }, {}, { expires: "Tue, 01 Jan 2199 00:00:00 GMT" }],
  [{ session: "non_session" }, { "max-age": 0 }, {}],
])("a cookie's rule %j binds its options", (rule, covered, other) => {
  const cookies = [{ name: "id", domain: "*", path: "*", secure: "any", session: "any", ...rule }];
  const uses = [
    ["id", covered],
    ["id", other],
    ["other", covered],
  ];
  expect(uses.map((use) => allows("set_cookies", { cookies }, ...use))).toEqual([true, false, false]);
});
