import { describe, expect, test } from "vitest";
import { loadManifest } from "../../../src/authoring/index.ts";
import { withToolchain } from "../../../src/build/compile.ts";
import { writeContainer } from "../../../src/build/container.ts";
import { compileServer } from "../../../src/engine/compile/server.ts";
import { checkFiles } from "../../support/checking.js";
import { project } from "../../support/project.js";
import { on, sharedSuite } from "../../support/scenarios.js";
import { stage } from "../../support/stage.js";
import { consentTypes, globals, webTpl } from "../../support/web-tpl.js";

const FILES = {
  "a.js": "",
  "pixel.tpl": webTpl({
    fields: [{ type: "TEXT", name: "email" }],
    permissions: {
      inject_script: { urls: ["https://vendor.test/"] },
      send_pixel: { urls: ["https://vendor.test/"] },
      read_data_layer: { allowedKeys: "any" },
    },
    code: `const read = require('copyFromDataLayer');
      const query = '?event=' + read('event') + '&id=' + read('gtm.uniqueEventId') + '&value=' + (read('eventModel.value') || read('value'));
      require('injectScript')('https://vendor.test/a.js', () => require('sha256')(data.email, (hash) =>
        require('sendPixel')('https://vendor.test/p' + query + '&hash=' + hash.slice(0, 8), data.gtmOnSuccess, data.gtmOnFailure),
        data.gtmOnFailure, { outputEncoding: 'hex' }), data.gtmOnFailure, 'vendor');`,
  }),
  "lower.tpl": webTpl({
    type: "MACRO",
    fields: [{ type: "TEXT", name: "text" }],
    code: "return data.text.toLowerCase();",
  }),
  "platform.tpl": webTpl({
    permissions: { ...consentTypes({ ad_storage: "rw" }), get_cookies: { cookieNames: ["choice"] } },
    code: `require('setDefaultConsentState')({ ad_storage: 'denied' });
      require('getCookieValues')('choice').forEach((choice) => require('updateConsentState')({ ad_storage: choice }));
      data.gtmOnSuccess();`,
  }),
  "asks.tpl": webTpl({
    permissions: consentTypes({ ad_storage: "r" }),
    code: "if (require('isConsentGranted')('ad_storage')) data.gtmOnFailure(); else data.gtmOnSuccess();",
  }),
  "refused.tpl": webTpl({ permissions: globals({ document: "r" }), code: "require('copyFromWindow')('document');" }),
};

const tag = (id, keys) => ({ id, triggers: on(id), template: `./${id}.tpl`, ...keys });
const platform = tag("platform", { triggers: [{ type: "instantly" }] });
const pixel = tag("pixel", { consent: ["ad_storage"], params: { email: "{{var.email}}" } });
const variables = { email: { type: "template", template: "./lower.tpl", params: { text: "{{data.email}}" } } };

const load = async (manifest, files) =>
  (await loadManifest(project({ ...FILES, ...files, "m.json": { id: 1, ...manifest } }).path("m.json"))).loaded;
async function problemsOf(manifest) {
  const { told, errors } = await checkFiles({ "m.json": { id: 1, ...manifest }, ...FILES });
  return { errors, warnings: told.filter((line) => !errors.includes(line)) };
}

describe("check", () => {
  test("takes a consent platform's template for the source of the purposes that it writes", async () => {
    expect(await problemsOf({ variables, tags: [pixel, platform] })).toMatchObject({ errors: [], warnings: [] });
    const other = { ...pixel, id: "other", consent: ["analytics_storage"] };
    const missing = (purpose) => [expect.stringContaining(`"${purpose}" has no declared source`)];
    expect((await problemsOf({ variables, tags: [other, platform] })).warnings).toEqual(missing("analytics_storage"));
    const paused = { ...platform, paused: true };
    expect((await problemsOf({ variables, tags: [pixel, paused] })).warnings).toEqual(missing("ad_storage"));
  });

  test("warns of a global that no template is given", async () => {
    const { warnings } = await problemsOf({ tags: [tag("refused")] });
    expect(warnings).toEqual([expect.stringContaining('asks for the global "document"')]);
  });

  test.each([
    [{ tags: [tag("lower")] }, /is a variable's template/],
    [{ tags: [tag("far", { template: "https://git.example.com/template.tpl" })] }, /Save the file in your repository/],
    [{ tags: [pixel], variables: { email: { type: "template", template: "./asks.tpl" } } }, /is a tag's template/],
    [{ tags: [pixel], variables: { email: { type: "template", template: "./a.js" } } }, /is not a gallery template/],
    [{ tags: [tag("asks", { runOn: "server" })] }, /runOn: browser/],
    [{ tags: [tag("pixel", { params: { email: "{{secret.KEY}}" } })] }, /would reach the browser/],
  ])("refuses %j", async (manifest, message) => {
    expect((await problemsOf(manifest)).errors).toEqual([expect.stringMatching(message)]);
  });
});

describe("a build", () => {
  const namesIn = async (manifest, files) => {
    const { entry } = await writeContainer(await load(manifest, files), { env: "production" });
    return [...entry.matchAll(/import \{ (\w+) as .*gallery-runtime/g)].map(([, name]) => name).sort();
  };

  test("links only the APIs and permissions that its templates have, and without a template nothing", async () => {
    expect(await namesIn({ tags: [tag("asks")] })).toEqual([
      "consentCheck",
      "galleryTag",
      "isConsentGrantedApi",
      "narrowed",
    ]);
    const own = { id: "a", triggers: on("a"), template: "script", params: { url: "/a.js" } };
    expect(await namesIn({ variables, tags: [own, { ...pixel, paused: true }] })).toEqual([]);
  });

  test.each([
    ["read('cart'); require('copyFromDataLayer')('user');", []],
    ["read('cart'); read('event');", ["eventName"]],
    ["const later = () => read('gtm.start');", ["eventNumber"]],
    ["read(data.key);", ["eventName", "eventNumber"]],
    ["['event'].map(read);", ["eventName", "eventNumber"]],
    ["const other = read; other('event');", ["eventName", "eventNumber"]],
    ["require(['copyFromDataLayer'][0])('event');", ["eventName", "eventNumber"]],
  ])("for the code %s, links these of Google's keys: %j", async (code, expected) => {
    const permissions = { read_data_layer: { allowedKeys: "any" } };
    const files = { "reads.tpl": webTpl({ permissions, code: `const read = require('copyFromDataLayer'); ${code}` }) };
    expect((await namesIn({ tags: [tag("reads")] }, files)).filter((name) => /^eventN/.test(name))).toEqual(expected);
  });

  test("leaves a template's tags, and those that read its variable, to the browser", async () => {
    const written = (id, url) => ({ id, triggers: on("a"), template: "pixel", params: { url } });
    const loaded = await load({
      variables,
      tags: [pixel, written("reads", "/p?{{var.email}}"), written("plain", "/p")],
    });
    const [{ tags }] = withToolchain(loaded, {}, (toolchain) => compileServer(loaded.manifest, toolchain));
    expect(tags.map(({ plan }) => plan.id)).toEqual(["plain"]);
  });

  test("is needed: the library says so", () => {
    const message = /the gallery template ".\/\w+.tpl" needs the compiler. Run "tagwright build"/;
    expect(() => stage([platform])).toThrow(message);
    expect(() => stage({ variables, tags: [{ id: "a", triggers: on("a"), params: pixel.params }] })).toThrow(message);
  });
});

describe("a scenario", () => {
  const tags = [pixel, platform, { id: "next", triggers: on("pixel"), after: ["pixel"] }, tag("refused")];
  const suite = sharedSuite({ variables, tags }, FILES);
  const open = { open: "/", cookies: { choice: "granted" }, expect: ["platform"] };
  const buy = { push: { event: "pixel", email: "A@B.test", value: 5 } };
  const urlsOf = ({ requests }) => requests.map(({ url }) => url);

  test("plays a template's requests, its consent and its end", async () => {
    const played = await suite.run([open, { ...buy, expect: ["pixel", "next"] }]);
    expect(urlsOf(played)).toEqual([
      "https://vendor.test/a.js",
      "https://vendor.test/p?event=pixel&id=1&value=5&hash=d98fb7ed",
    ]);
    expect((await suite.run([{ ...buy, expect: ["platform"] }])).requests).toEqual([]);
  });

  test("can give a template variable's value", async () => {
    const { fired } = await suite.run([open, { ...buy, variables: { email: "given" }, expect: ["pixel", "next"] }]);
    expect(fired[1]).toEqual({ tag: "pixel", params: { email: "given" } });
  });

  test("fails at a refused permission, and names it", async () => {
    const { message } = await suite.failure([{ push: { event: "refused" }, expect: ["platform", "refused"] }]);
    expect(message).toContain("The template has no permission for access_globals read document");
  });

  const likeGtm = sharedSuite(
    {
      compatibility: "gtm",
      consent: { sources: ["gtag"] },
      tags: [tag("pixel", { params: { email: "a@b.test" } }), tag("asks")],
    },
    FILES,
  );

  test("gives a template Google's own keys and consent where the container is compatible", async () => {
    const steps = [
      { push: { event: "asks" }, expect: ["asks"] },
      { push: ["event", "pixel", { value: 7 }], expect: ["pixel"] },
    ];
    expect(urlsOf(await likeGtm.run(steps))[1]).toMatch(/\?event=pixel&id=([2-9]|\d\d)&value=7&/);
  });
});

test("check warns of a consent platform's tag that waits for a purpose which it sets itself", async () => {
  const { warnings } = await problemsOf({ tags: [{ ...platform, consent: ["ad_storage"] }] });
  expect(warnings).toEqual([expect.stringContaining(`this tag sets "ad_storage", so it cannot wait for it`)]);
});
