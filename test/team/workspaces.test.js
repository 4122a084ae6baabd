import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { loadContainer } from "../../src/ssr/index.ts";
import { receiver, soon } from "../support/relay.js";
import { gitAt, manifestOf, pixel, sharedTeam } from "../support/team.js";

const SETTINGS = {
  environments: { production: {}, staging: {} },
  policy: { allowedHosts: ["t.example.com", "new.example.com"] },
};
const manifest = (...tags) => manifestOf(tags, SETTINGS);
const START = `# The shop's tags\n${manifest(pixel("a"), pixel("b"))}`;
const team = sharedTeam({ "manifest.yaml": START, "handler.js": "export default () => {};" }, ({ root }) => ({
  remote: join(root, "remote.git"),
  afterPublish: `echo "$TAGWRIGHT_ACTION $TAGWRIGHT_ENV" >> ${join(root, "hooks.log")}`,
}));
let editor;
let admin;
let owner;

beforeAll(async () => {
  gitAt(team.root)("init", "--bare", "--initial-branch=main", "remote.git");
  writeFileSync(join(team.root, "secret.yaml"), "tags: [{ id: top-secret }]");
  symlinkSync(join(team.root, "secret.yaml"), join(team.dir, "link.yaml"));
  await team.start();
  [editor, admin, owner] = ["editor", "admin", "owner"].map((role) => team.as(role));
}, 60_000);

async function edited(name, change, by = editor) {
  const workspace = by.workspace(name);
  await workspace.create();
  expect((await workspace.put(change(await workspace.read()))).status).toBe(200);
  return workspace;
}
async function approved(name, change) {
  const workspace = await edited(name, change);
  await workspace.must("submit");
  await admin.workspace(name).must("approve");
  return workspace;
}
const publish = (name, env = "production") => admin.workspace(name).post("publish", { env, note: `Note on ${name}` });
const SLOW = { timeout: 240_000 };

test("a save is a commit under its author's name, and never overwrites one that its writer has not seen", async () => {
  const workspace = await edited("saves", (text) => text.replace("/a", "/a2"));
  expect(team.git("log", "-1", "--format=%an %ae", "workspaces/saves")).toBe("editor editor@example.com");
  const { headers, text } = await editor.send("GET", "/v1/workspaces/saves/files/manifest.yaml");
  const race = ["/x", "/y"].map((url) =>
    workspace.put(text.replace("/a2", url), undefined, { "if-match": headers.get("etag") }),
  );
  expect((await Promise.all(race)).map(({ status }) => status).sort()).toEqual([200, 412]);
  const saved = await workspace.read();
  await team.stop();
  await team.start();
  expect(await workspace.read()).toBe(saved);
});

test("paths stay inside the repository, away from git, hidden files and links", async () => {
  const workspace = admin.workspace("paths");
  await workspace.create();
  for (const path of [
    "..%2Fout.yaml",
    "a%2F..%2F..%2Fout.yaml",
    "%2Fetc%2Fout.yaml",
    ".git/config",
    ".GIT/hooks/x",
    "a%5C..%5Cb",
    ".github/workflows/x.yaml",
    "link.yaml",
    "link.yaml/x.yaml",
    "handler.js/x.yaml",
    "Manifest.yaml",
    "node_modules/x/index.js",
    "a%00.yaml",
  ]) {
    expect([path, (await workspace.put("tags: []", path)).status]).toEqual([path, 400]);
  }
  expect((await admin.send("GET", "/v1/workspaces/paths/files/link.yaml")).status).toBe(400);
  for (const name of ["../x", "-f", "a b", "a.lock", "PATHS"])
    expect((await admin.send("POST", "/v1/workspaces", { name })).status).toBeOneOf([400, 409]);
});

test("an editor changes content, and no setting, policy or module", async () => {
  const workspace = editor.workspace("rights");
  await workspace.create();
  const refused = [
    [START.replace("id: 1", "id: 2")],
    [START.replace("new.example.com", "evil.example")],
    [`${START}relay: { url: /x }\n`],
    [`${START}"relay": { url: /x }\n`],
    [START.replace("policy:", "tags:")],
    [`{\ntags:\n  [], id: 1 }`],
    ["tags: []", "manifest.yml"],
    ["{}", "tagwright.policy.yaml"],
    ["export default 1", "handler.js"],
    ['{ "scripts": {} }', "package.json"],
    ["on: push", "ci.yaml"],
  ];
  for (const [text, path] of refused) expect([text, (await workspace.put(text, path)).status]).toEqual([text, 403]);
  expect((await editor.send("DELETE", "/v1/workspaces/rights/files/manifest.yaml")).status).toBe(403);
  const allowed = [
    [`${START}variables:\n  a: 1\n`],
    [JSON.stringify(parse(START))],
    ["- { id: c }", "tags/c.yaml"],
    ["scenarios: []", "manifest.scenarios.yaml"],
    ["___INFO___", "templates/a.tpl"],
  ];
  for (const [text, path] of allowed) expect([text, (await workspace.put(text, path)).status]).toEqual([text, 200]);
  expect((await admin.workspace("rights").put(START.replace("id: 1", "id: 2"))).status).toBe(200);
});

test("a manifest reads no file outside the repository, and none of its files is run", SLOW, async () => {
  const workspace = editor.workspace("confined");
  await workspace.create();
  const [secret, ran] = [join(team.root, "secret.yaml"), join(team.root, "ran")];
  const program = `import { writeFileSync } from "node:fs"; writeFileSync(${JSON.stringify(ran)}, ""); export default [];`;
  await admin.workspace("confined").put(program, "program.mjs");
  await workspace.put("export default () => {}", "code.csv");
  const handler = (path) => manifest({ id: "h", triggers: [{ type: "pageView" }], handler: path });
  for (const [text, told] of [
    [`${START}include: ${secret}\n`, /leads out/],
    [`${START}include: "{..,x}/../../*.yaml"\n`, /leads out/],
    [`${START}include: link.yaml\n`, /no file/],
    [`${START}include: program.mjs\n`, /will not run/],
    [handler("../../team.db"), /leads out/],
    [handler("./code.csv"), /not a module/],
    [manifest({ ...pixel("t"), template: "../../../secret.tpl" }), /leads out/],
  ]) {
    await workspace.put(text);
    const answer = await workspace.post("submit");
    expect([answer.status, answer.body.error, answer.text.includes("top-secret")]).toEqual([
      409,
      expect.stringMatching(told),
      false,
    ]);
  }
  expect(existsSync(ran)).toBe(false);
});

test("submitting runs check, the policy and the scenarios, and tells the reviewer what is new", SLOW, async () => {
  const html = { ...pixel("c"), template: "html", params: { html: "<script>track()</script>" } };
  const workspace = await edited("review", () => manifest(pixel("a", "https://evil.example/p")));
  expect((await workspace.post("submit")).body.error).toMatch(/evil\.example/);
  await workspace.put(manifest(pixel("a", "https://new.example.com/p"), html));
  const scenario = (id) => `scenarios:\n  - { name: Opens, stubs: { c: finishes }, steps: [{ open: /, ${id} }] }\n`;
  await workspace.put(scenario("not: [a]"), "manifest.scenarios.yaml");
  const failed = await workspace.post("submit");
  expect([failed.status, failed.body.review.scenarios[0].failure]).toMatchObject([
    409,
    { file: "manifest.scenarios.yaml", line: 2, why: [expect.stringMatching(/^a fired on/)] },
  ]);
  expect((await admin.workspace("review").post("approve")).status).toBe(409);
  await workspace.put(scenario("expect: [a, c]"), "manifest.scenarios.yaml");
  await workspace.must("submit");
  const { state, review } = await workspace.info();
  expect(review.changes.map(({ title }) => title)).toEqual(['Changed tag "a"', 'Added tag "c"', 'Removed tag "b"']);
  expect({ state, ...review }).toMatchObject({
    state: "submitted",
    scenarios: [{ name: "Opens" }],
    newHosts: ["new.example.com"],
    customCode: [{ what: 'The HTML of the tag "c"', lines: ["@line 1", "+<script>track()</script>"] }],
  });
  expect(review.bytes.after).toBeGreaterThan(5000);
  await admin.workspace("review").must("return", { text: "Why this host?" });
  expect(await workspace.info()).toMatchObject({
    state: "draft",
    comments: [{ text: "Why this host?", sentBack: true, person: { name: "admin" } }],
  });
});

test(
  "nobody approves their own change while there is another admin, and an edit withdraws an approval",
  SLOW,
  async () => {
    const workspace = await edited("own", (text) => text.replace("/a", "/own"), admin);
    await editor.workspace("own").must("submit");
    expect((await workspace.post("approve")).status).toBe(403);
    expect((await publish("own")).status).toBe(409);
    expect((await owner.workspace("own").post("approve", {}, { "if-match": '"0000"' })).status).toBe(412);
    await owner.must("PUT", `/v1/admin/users/${admin.person.id}`, { role: "editor" });
    await owner.workspace("own").put((await workspace.read()).replace("/own", "/own2"));
    await owner.workspace("own").must("submit");
    expect((await owner.workspace("own").must("approve")).state).toBe("approved");
    await owner.must("PUT", `/v1/admin/users/${admin.person.id}`, { role: "admin" });
    await workspace.put(START);
    expect([(await workspace.info()).state, (await publish("own")).status]).toEqual(["draft", 409]);
  },
);

test(
  "two publications are put in order, each exactly as approved, and a rollback brings back the bytes",
  SLOW,
  async () => {
    const first = await approved("first", (text) => text.replace("/a", "/first"));
    const second = await approved("second", (text) => text.replace("url: /b", "url: /second # why"));
    expect((await publish("second", "staging")).status).toBe(200);
    expect([
      (await publish("first", "nowhere")).status,
      (await team.visitor.send("GET", "/c/production/container.js")).status,
    ]).toEqual([422, 404]);
    expect((await Promise.all([publish("first"), publish("second")])).map(({ status }) => status)).toEqual([200, 409]);
    const before = await team.live();
    expect([before.includes("/first"), before.includes("/second"), (await first.info()).state]).toEqual([
      true,
      false,
      "published",
    ]);
    const following = await loadContainer(join(team.data, "releases/production"), { follow: true });

    await second.must("submit");
    expect(await second.read()).toBe(START.replace("/a", "/first").replace("url: /b", "url: /second # why"));
    await admin.workspace("second").must("approve");
    const { body: published } = await publish("second");
    expect(await team.live()).toMatch(/\/first.*\/second/s);
    expect(readFileSync(join(team.dir, "manifest.yaml"), "utf8")).toContain("/second");
    expect([team.git("status", "--porcelain"), gitAt(join(team.root, "remote.git"))("rev-parse", "main")]).toEqual([
      "",
      published.commit,
    ]);
    await soon(async () => (await following.page("https://shop.example/").render()).body).toContain("/second");

    const [now, earlier] = (await editor.must("GET", "/v1/environments/production/releases")).data;
    const { changes } = await editor.must(
      "GET",
      `/v1/environments/production/compare?from=${earlier.hash}&to=${now.hash}`,
    );
    expect(changes).toMatchObject([{ id: "b" }]);
    await admin.must("POST", "/v1/environments/production/rollback");
    expect(await team.live()).toBe(before);
    const headersOf = async (file) =>
      (await team.visitor.send("GET", `/c/production/${file}`)).headers.get("cache-control");
    expect(await Promise.all([now.file, "container.js", "server.mjs", "release.json"].map(headersOf))).toEqual([
      expect.stringMatching(/immutable/),
      "public, max-age=300",
      "no-store",
      "no-store",
    ]);
    expect((await editor.must("GET", "/v1/environments/production/history")).data).toMatchObject([
      { action: "rollback", release: earlier.hash, person: { name: "admin" } },
      { action: "publish", workspace: "second", note: "Note on second", approvedBy: { name: "admin" } },
      { workspace: "first" },
    ]);
    expect((await admin.must("GET", "/v1/admin/audit?limit=2")).data).toMatchObject([
      { action: "rollback" },
      { action: "publish", workspace: "second" },
    ]);
    expect(readFileSync(join(team.root, "hooks.log"), "utf8")).toBe(
      "publish staging\npublish production\npublish production\nrollback production\n",
    );
  },
);

test("a developer's commits are taken in tag by tag, and a real conflict is chosen", SLOW, async () => {
  const tagsOf = (text) => parse(text).tags.map(({ id, params }) => `${id} ${params.url}`);
  const workspace = await edited(
    "merging",
    (text) => `${text.replace("/first", "/mine")}  - ${JSON.stringify(pixel("mine"))}\n`,
  );
  gitAt(team.root)("clone", "remote.git", "clone");
  const clone = join(team.root, "clone");
  const text = readFileSync(join(clone, "manifest.yaml"), "utf8");
  writeFileSync(
    join(clone, "manifest.yaml"),
    `${text.replace("/first", "/theirs")}  - ${JSON.stringify(pixel("theirs"))}\n`,
  );
  gitAt(clone)("commit", "-am", "Change two tags");
  gitAt(clone)("push");

  const { status, body } = await workspace.post("submit");
  expect([status, body.conflicts]).toMatchObject([
    409,
    [{ what: 'the tag "a"', workspace: expect.stringContaining("/mine"), main: expect.stringContaining("/theirs") }],
  ]);
  const choices = { [body.conflicts[0].id]: "main" };
  expect((await workspace.post("update", { choices, against: "other..commits" })).status).toBe(409);
  expect((await workspace.must("update", { choices, against: body.against })).behind).toBe(false);
  expect(tagsOf(await workspace.read())).toEqual(["a /theirs", "b /second", "mine /mine", "theirs /theirs"]);
  expect(await workspace.read()).toMatch(/^# The shop's tags.*# why/s);
  expect(team.git("merge-base", "workspaces/merging", gitAt(clone)("rev-parse", "HEAD"))).toBe(
    gitAt(clone)("rev-parse", "HEAD"),
  );
});

test("a webhook hears of a rollback, and its failure is told without undoing it", async () => {
  const cdn = await receiver(() => 500);
  await team.stop();
  await team.start({ webhook: cdn.url });
  const [{ hash }] = (await admin.must("GET", "/v1/environments/production/releases")).data;
  const done = await admin.must("POST", "/v1/environments/production/rollback", { release: hash });
  expect([done.hookProblem, cdn.requests[0].body]).toMatchObject([
    "The webhook failed: it answered 500.",
    { action: "rollback", release: hash },
  ]);
  expect(await team.live()).toContain("/second");
});
