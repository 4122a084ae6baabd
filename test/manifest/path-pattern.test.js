import { expect, test } from "vitest";
import { forSeeds } from "../support/random.js";
import { INSTANTLY, stage, tag } from "../support/stage.js";

/** The page's params if a tag with this `path` is active at the address. */
function paramsAt(path, url) {
  let params;
  const handler = ({ page }) => {
    params = page.params;
  };
  stage([tag("t", INSTANTLY, { urls: [{ path }], handler })], { url }).manager.dispose();
  return params;
}

test.each([
  ["/", "/?a=/b#/c", {}],
  ["/", "/a", undefined],
  ["/shop", "/shop/", {}],
  ["/shop", "/SHOP", {}],
  ["/shop", "/shopping", undefined],
  ["/shop", "/en/shop", undefined],
  ["/a.html", "/aXhtml", undefined],
  ["/p/:sku", "/p/a%20b%2Fc", { sku: "a b/c" }],
  ["/p/:sku", "/p/50%", { sku: "50%" }],
  ["/p/:sku", "/p/%2525", { sku: "%25" }],
  ["/p/:sku", "/p/", undefined],
  ["/p/:sku", "/p/a/b", undefined],
  ["/p/:sku.html", "/p/a1.html", { sku: "a1" }],
  ["/p{/:sku}", "/p", {}],
  ["/p{/:sku}", "/p/a", { sku: "a" }],
  ["/files/*name", "/files/a/b", { name: "a/b" }],
  ["/café/:name", "/café/thé", { name: "thé" }],
  ["/my page", "/my page", {}],
])("%s at %s gives %j", (path, url, expected) => {
  expect(paramsAt(path, url)).toEqual(expected);
});

test.each([
  ["/shop/*", ["/shop", "/shop/", "/shop/a", "/shop/a/b/"], ["/shopping", "/"]],
  ["/shop*", ["/shop", "/shopping/a"], ["/sho"]],
  ["/*/cart", ["/nl/cart"], ["/nl/carts"]],
  ["/docs/*.pdf", ["/docs/a.pdf", "/docs/a/b.pdf"], ["/docs/a.txt"]],
  ["/*", ["/", "/a/b"], []],
  ["*", ["/", "/a/b"], []],
])("a bare * works as meant: %s is active on %j and not on %j", (path, active, inactive) => {
  expect([...active, ...inactive].filter((url) => paramsAt(path, url))).toEqual(active);
});

test("random patterns match as a comparison of segments says", async () => {
  const WORDS = ["a", "b", "ab", "a.b", "a-b", "é", "a b", "1"];
  let matched = 0;
  await forSeeds(300, (random) => {
    const wanted = random.list(1, 3, (index) => (random.chance(0.4) ? `:p${index}` : random.pick(WORDS)));
    const isOpen = random.chance(0.3);
    const given = random.list(1, 4, (index) =>
      random.chance(0.8) && WORDS.includes(wanted[index]) ? wanted[index] : random.pick(WORDS),
    );
    const fits = isOpen ? given.length >= wanted.length : given.length === wanted.length;
    const isMatch = fits && wanted.every((part, index) => part[0] === ":" || part === given[index]);
    const names = wanted.flatMap((part, index) => (part[0] === ":" ? [[part.slice(1), given[index]]] : []));

    const path = `/${wanted.join("/")}${isOpen ? "/*" : ""}`;
    const url = `/${given.join("/")}${random.pick(["", "/", "?a=/b", "#/a"])}`;
    const params = paramsAt(path, url);
    expect(!!params, `${path} at ${url}`).toBe(isMatch);
    if (isMatch) expect(params, `${path} at ${url}`).toMatchObject(Object.fromEntries(names));
    matched += isMatch;
  });
  expect(matched).toBeGreaterThan(30);
});
