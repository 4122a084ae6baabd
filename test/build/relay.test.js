import { expect, test } from "vitest";
import { checkManifest, loadManifest } from "../../src/authoring/index.ts";
import { formatProblem } from "../../src/authoring/problems.ts";
import { compileRelease } from "../../src/build/outputs.ts";
import { relayFiles } from "../../src/build/relay-module.ts";
import { TagManager } from "../../src/index.ts";
import { project } from "../support/project.js";
import { hook, on } from "../support/relay.js";

const URL = "https://crm.example/in";
const relay = { url: "/collect" };
const pathOf = (manifest, files) =>
  project({ ...files, "manifest.json": { id: 1, ...manifest } }).path("manifest.json");

async function releaseOf(manifest, files) {
  const { loaded } = await loadManifest(pathOf(manifest, files));
  const { container, others } = await compileRelease(loaded, { env: "production", minify: false });
  return { ...container, ...Object.fromEntries(others) };
}

test("keeps a relay tag's code, address and secrets out of the container and its map", async () => {
  const files = { "own.js": 'import { hash } from "node:crypto"; export default () => hash("md5", "OWN_CODE");' };
  const where = [{ variable: "{{event.data.code}}", equals: "{{secret.CODE_WORD}}" }];
  const tags = [
    hook(URL, { key: "{{secret.CRM_KEY}}", note: "PLAIN_PARAM" }, { triggers: on("buy", where) }),
    { id: "own", runOn: "relay", triggers: on("buy"), handler: "./own.js" },
  ];
  const release = await releaseOf({ relay: { ...relay, key: "{{secret.RELAY_KEY}}" }, tags }, files);
  for (const word of ["crm.example", "CRM_KEY", "PLAIN_PARAM", "CODE_WORD", "OWN_CODE", "RELAY_KEY"]) {
    expect(release["relay.mjs"]).toContain(word);
    expect(release.code + release.map).not.toContain(word);
  }
  expect(release.code).toContain('"/collect"');
  expect(release["relay.mjs"].match(/^import .*/gm)).toEqual([expect.stringContaining("node:crypto")]);
});

test("a manifest with no relay tag in its environment pays nothing for the relay", async () => {
  const pixel = { id: "p", triggers: on("buy"), template: "pixel", params: { url: URL } };
  const tags = [pixel, hook(URL, {}, { environments: ["staging"] })];
  const release = await releaseOf({ relay, environments: { production: {}, staging: {} }, tags });
  expect(release).not.toHaveProperty(["relay.mjs"]);
  expect(release.code).toBe((await releaseOf({ tags: [pixel] })).code);
});

const meta = { template: "metaCapi", params: { pixelId: "1", accessToken: "{{secret.T}}" } };

test.each([
  [{ triggers: [...on("a"), ...on("b")] }, "needs two occurrences"],
  [{ triggers: [{ type: "sequence", triggers: [...on("a"), ...on("b")] }] }, "cannot follow a sequence"],
  [{ triggers: [{ type: "anyOf", triggers: [...on("a"), { type: "instantly" }] }] }, '"instantly" is none'],
  [{ triggers: [...on("a"), { type: "event", name: "b", reverse: true }] }, "what has not happened"],
  [{ triggers: [{ type: "datalayer", name: "user" }] }, "waits for none"],
  [{ firingAmount: 1, per: "session" }, "cannot count firings"],
  [{ params: { url: "{{event.data.url}}" } }, "choose the host"],
  [{ params: { url: "https://{{query.shop}}.crm.example/" } }, "choose the host"],
  [{ params: { url: "{{secret.BASE}}{{cookie.path}}" } }, "choose the host"],
  [{ params: { url: URL, headers: { Host: "{{query.host}}" } } }, 'sets the header "Host" itself'],
  [{ ...meta, params: { ...meta.params, url: "{{page.url}}" } }, "choose the host"],
  [{ runOn: "browser" }, "runOn: relay"],
  [{ template: "pixel", params: { url: URL } }, "pixel"],
  [{ template: "push", params: { event: "x" } }, "push"],
  [{ runOn: "browser", template: "pixel", params: { url: `${URL}?{{visitor.ip}}` } }, "only the relay knows"],
])("refuses the tag %j", async (tag, cause) => {
  const { problems } = await checkManifest(pathOf({ relay, tags: [hook(URL, {}, tag)] }));
  expect(problems.filter(({ severity }) => severity === "error").map(formatProblem)).toEqual([
    expect.stringContaining(cause),
  ]);
});

test("the library, too, refuses a relay template in a browser tag", () => {
  const manifest = { tags: [hook(URL, {}, { ...meta, runOn: undefined })] };
  expect(() => new TagManager(manifest, { host: { url: () => "" } })).toThrow('"metaCapi" runs on the relay only');
});

test("a value that the page forwards cannot choose a host, though the author wrote it", async () => {
  const variables = { side: { type: "bucket", buckets: ["a", "b"] } };
  const path = pathOf({ relay, variables, tags: [hook("https://{{var.side}}.crm.example/")] });
  await expect(loadManifest(path).then(({ loaded }) => relayFiles(loaded, "production"))).rejects.toThrow(
    "choose the host",
  );
});

test.each([
  [{ url: "relay.shop.example" }, "is not an address"],
  [{ origins: ["https://shop.example/cart"] }, "is not an origin"],
  [{ origins: ["shop.example"] }, "is not an origin"],
  [{ proxies: ["10.0.0.0/33"] }, "is not an address or a range"],
  [{ proxies: ["10.1"] }, "is not an address or a range"],
  [{ key: "hunter2" }, "Write {{secret.RELAY_KEY}}"],
  [{ rateLimit: 0 }, "above 0"],
  [{ cookie: { name: "a b" } }, "cannot name a cookie"],
])("refuses the settings %j", async (settings, cause) => {
  await expect(releaseOf({ relay: { ...relay, ...settings }, tags: [hook(URL)] })).rejects.toThrow(cause);
});

test("warns of a relay that nothing can reach, and of a credential in the manifest", async () => {
  const warningsOf = async (manifest) => (await checkManifest(pathOf(manifest))).problems.map(({ message }) => message);
  const literal = hook(URL, {}, { ...meta, params: { pixelId: "1", accessToken: "EAAB" } });
  expect(await warningsOf({ tags: [hook(URL)] })).toContainEqual(expect.stringContaining("nothing sends events"));
  expect(await warningsOf({ relay: { url: "https://t.shop.example" }, tags: [literal] })).toEqual(
    expect.arrayContaining([expect.stringContaining('"origins"'), expect.stringContaining("{{secret.META_TOKEN}}")]),
  );
});
