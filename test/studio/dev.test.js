import { spawn } from "node:child_process";
import { renameSync } from "node:fs";
import { request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { dev } from "../../src/studio/dev.ts";
import { serve } from "../support/browser.js";
import { CLI, project } from "../support/project.js";
import { SHOP, studio } from "../support/studio.js";

const soon = (read) => expect.poll(read, { timeout: 60_000 });
const rename = (name) => (file) => Object.assign(file.tags[0], { name });
const EXTRA = "# Chat\n- id: chat\n  triggers: [{ type: instantly }]\n  handler: ./chat.js\n";

/** `fetch` would not let a test set these headers. */
const statusOf = (url, method, headers, body) =>
  new Promise((done) => request(url, { method, headers }, (response) => done(response.resume().statusCode)).end(body));

test("the command prints the studio's address and a snippet, and serves the debug container", async () => {
  const folder = project({ "tags.yaml": SHOP });
  const child = spawn(process.execPath, [CLI, "dev", "tags.yaml", "--port", "0"], { cwd: folder.dir });
  onTestFinished(() => child.kill());
  let output = "";
  child.stdout.on("data", (text) => (output += text));
  await soon(() => output).toContain("/container.js");
  const [, url] = /^Studio: (http:\/\/127\.0\.0\.1:\d+)$/m.exec(output);
  expect(output).toContain(`<script async src="${url}/container.js">`);
  expect(await (await fetch(`${url}/container.js`)).text()).toContain("attachShadow");

  const taken = await folder.tagwright("dev", "tags.yaml", "--port", new URL(url).port);
  expect(taken).toMatchObject({ code: 1, stderr: expect.stringContaining("Choose another with --port") });
});

test("refuses a manifest that is not there, and a site that is no address", async () => {
  await expect(studio({ "tags.yaml": SHOP }, { site: "shop" })).rejects.toThrow("is not a site's address");
  await expect(dev(project().path("tags.yaml"))).rejects.toThrow(/there is no such file.*echo "tags: \[\]" > /);
});

test("rebuilds on a save of the manifest, a new include or a handler's import, and keeps the last good build", async () => {
  const manifest = `include: [a.yaml, ./more/**/*.yaml]\n${SHOP}`;
  const { write, container, builds, get, path } = await studio({ "tags.yaml": manifest, "a.yaml": "[]" });
  write("next.tmp", manifest.replace("/view", "/second"));
  renameSync(path("next.tmp"), path("tags.yaml"));
  await soon(container).toContain("/second");

  write("lib/word.js", `export default "first word";`);
  write("more/deep/chat.js", `import word from "../../lib/word.js"; export default () => alert(word);`);
  write("more/deep/chat.yaml", EXTRA);
  await soon(container).toContain("first word");
  write("lib/word.js", `export default "second word";`);
  await soon(container).toContain("second word");

  write("tags.yaml", "tags: [\n");
  await soon(() => builds.at(-1)).toMatchObject({ tags: undefined, problems: [{ severity: "error" }] });
  expect(await container()).toContain("/second");
  expect((await get("project")).files[0]).toMatchObject({ readOnly: expect.any(String), tags: [{ id: "view" }, {}] });
  write("tags.yaml", SHOP);
  await soon(container).toContain("/view");
});

test("reviews edits without writing them: problems at their place, changes in words, and lines", async () => {
  const { post, edit, read } = await studio();
  const { body } = await post("review", await edit(rename("Visit")));
  expect(body.changes).toMatchObject([{ details: ['Renamed from "Page view"'] }]);
  expect(body.patches[0].lines.filter((line) => /^[+-]/.test(line))).toEqual([
    "-    name: 'Page view'",
    "+    name: 'Visit'",
  ]);
  const faulty = await post("review", await edit(({ tags }) => (tags[1].urls[0].path = "cart")));
  expect(faulty.body.problems).toMatchObject([{ severity: "error", place: ["tags", 1, "urls", 0, "path"] }]);
  expect(read("tags.yaml")).toBe(SHOP);
});

test("never overwrites a file that has changed on disk, whether or not it has noticed yet", async () => {
  const { post, edit, read, write, container } = await studio();
  const mine = await edit(rename("Mine"));
  const theirs = SHOP.replace("/view", "/theirs");
  write("tags.yaml", theirs);
  expect((await post("save", mine)).status).toBe(409);
  await soon(container).toContain("/theirs");
  expect((await post("save", mine)).status).toBe(409);
  expect(read("tags.yaml")).toBe(theirs);
});

test("never writes a policy or an include, nor in a file that is not the manifest's", async () => {
  const files = {
    "tags.yaml": `policy: policy.yaml\n${SHOP}`,
    "policy.yaml": "customCode: false\n",
    "other.yaml": "a: 1\n",
  };
  const { post, edit, read, path } = await studio(files);
  for (const file of ["policy.yaml", "other.yaml", "../tags.yaml", path("other.yaml")]) {
    const { body } = await post("save", await edit((contents) => Object.assign(contents, { file })));
    expect(body.error).toContain("not one of the manifest's files");
  }
  await post("save", await edit((contents) => Object.assign(contents, { include: ["other.yaml"], policy: {} })));
  await post("save", await edit(({ settings }) => Object.assign(settings, { include: ["other.yaml"], policy: {} })));
  expect(Object.keys(files).map(read)).toEqual(Object.values(files));
  expect((await post("save", { edits: "all" })).status).toBe(400);
});

test("refuses a foreign Host, and a write from a foreign Origin, the preview's included", async () => {
  const { url, edit, read, get } = await studio();
  const body = JSON.stringify(await edit(rename("Foreign")));
  const preview = new URL((await get("project")).preview.url).origin;
  for (const target of [url, `${url}/api/project`, `${url}/container.js`, preview]) {
    expect(await statusOf(target, "GET", { host: `other.example:${new URL(target).port}` })).toBe(403);
  }
  for (const headers of [
    { origin: "https://other.example" },
    { origin: "null" },
    { origin: preview },
    { "sec-fetch-site": "cross-site" },
  ]) {
    expect(await statusOf(`${url}/api/save`, "POST", headers, body)).toBe(403);
  }
  expect(read("tags.yaml")).toBe(SHOP);
  expect(await statusOf(`${url}/api/save`, "POST", { origin: url }, body)).toBe(200);
});

test("tells which tags are active at an address, and why", async () => {
  const { post } = await studio();
  const checkoutAt = async (address) => (await post("urls", { address })).body[1];
  expect(await checkoutAt("shop.example/checkout/pay")).toMatchObject({ active: true, params: { step: "pay" } });
  expect(await checkoutAt("/cart")).toMatchObject({ active: false, reason: "Only on the path /checkout/:step" });
  expect(await checkoutAt("/checkout/pay?preview=1")).toMatchObject({
    active: false,
    reason: expect.stringContaining("Ruled out"),
  });
  expect((await post("urls", { address: "http://[" })).body.error).toContain("is not an address");
});

test("previews a site with the draft's container in place of its own, or added to a site that has none", async () => {
  const site = await serve(({ url }, response) => {
    if (url === "/old") return response.writeHead(302, { location: `${site}/new` }).end();
    const script = url === "/" ? `<script src="https://cdn.example/container.0a1b.js" integrity="x"></script>` : "";
    response.setHeader("content-type", "text/html; charset=utf-8").setHeader("x-frame-options", "DENY");
    response.end(`<!doctype html><head>${script}</head>Café`);
  });
  const { get, post, edit } = await studio(undefined, { site });
  await post("preview", await edit(({ tags }) => (tags[0].params.url = "/draft")));
  const { url } = (await get("project")).preview;
  for (const path of ["", "plain"]) {
    const response = await fetch(url + path);
    const html = await response.text();
    expect([html.match(/[\w/.]*container[\w.]*/g), html.endsWith("Café")]).toEqual([
      ["/__tagwright/container.js"],
      true,
    ]);
    expect(response.headers.has("x-frame-options")).toBe(false);
  }
  expect(await (await fetch(`${url}__tagwright/container.js`)).text()).toContain("/draft");
  expect((await fetch(`${url}old`, { redirect: "manual" })).headers.get("location")).toBe("/new");
});
