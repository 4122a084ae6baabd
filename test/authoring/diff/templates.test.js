import { expect, test } from "vitest";
import { diffSnapshots } from "../../../src/authoring/diff/index.ts";
import { asReleased, snapshotOf } from "../../../src/authoring/diff/snapshot.ts";
import { checkFiles, tag } from "../../support/checking.js";
import { tpl } from "../../support/tpl.js";

const TAG = { tags: [tag({ template: "./a.tpl", params: {} })] };
const VARIABLE = { variables: { v: { type: "template", template: "./a.tpl" } }, tags: [] };
const OLD = {
  send_pixel: { urls: ["https://t.example/*"] },
  get_cookies: { cookieNames: ["a"] },
  logging: { environments: "all" },
};

/** As a release stores it. */
async function snapshot(manifest, template) {
  const { loaded } = await checkFiles({ "m.json": { id: 1, ...manifest }, "a.tpl": tpl(template) });
  return JSON.parse(JSON.stringify(asReleased(snapshotOf(loaded), "production")));
}
const details = async (...versions) =>
  diffSnapshots(...(await Promise.all(versions.map((each) => snapshot(...each))))).flatMap((change) => change.details);

test.each([
  [TAG, "TAG"],
  [VARIABLE, "MACRO"],
])("says what a new version of a template asks for, and what it gives up", async (manifest, type) => {
  const permissions = {
    send_pixel: { urls: ["https://t.example/*", "https://other.example/"] },
    get_cookies: { cookieAccess: "any" },
    logging: { environments: "debug" },
    read_title: {},
  };
  expect(await details([manifest, { type, permissions: OLD }], [manifest, { type, permissions }])).toEqual([
    "The code in ./a.tpl changed",
    'Its template asks for more permissions: it may now send pixels to "https://other.example/"',
    "Its template asks for more permissions: it may now read the cookies of any name",
    "Its template asks for more permissions: it may now read the page's title",
    "Its template no longer asks to write to the console on the live site",
  ]);
});

test("a new version that asks for the same is only a change of code", async () => {
  expect(await details([TAG, { permissions: OLD }], [TAG, { permissions: OLD, code: "" }])).toEqual([
    "The code in ./a.tpl changed",
  ]);
});

test("lists all that a new tag's template may do", async () => {
  const permissions = {
    access_globals: { keys: [{ key: "q", read: true, write: true }] },
    set_cookies: { allowedCookies: [{ name: "id", domain: "*", path: "/", secure: "secure", session: "any" }] },
    get_url: { urlParts: "specific", host: true, query: true, queriesAllowed: "specific", queryKeys: ["gclid"] },
    from_the_future: {},
  };
  expect((await details([{ tags: [] }], [TAG, { permissions }])).slice(2)).toEqual([
    'Its template may read the page\'s globals "q"',
    'Its template may set the page\'s globals "q"',
    'Its template may set the cookies "id (on the path /, secure only)"',
    'Its template may read from the page\'s address "host"',
    'Its template may read from the query of the page\'s address "gclid"',
    'Its template may use the permission "from_the_future"',
  ]);
});
