import { readFileSync } from "node:fs";
import { beforeAll, expect, test, vi } from "vitest";
import { ALL_PAGES, exportOf, tag } from "../support/gtm-export.js";
import { ANYWHERE, serverTpl } from "../support/server-tpl.js";
import { manifestOf, pixel, sharedTeam } from "../support/team.js";

const SLOW = { timeout: 180_000 };
const team = sharedTeam({ "manifest.yaml": `# Our tags\n${manifestOf([pixel("a")])}` });
let editor;
let admin;
let viewer;

beforeAll(async () => {
  await team.start();
  [editor, admin, viewer] = ["editor", "admin", "viewer"].map((role) => team.as(role));
}, 60_000);

/** A new workspace, with its studio's address and its main file as the page has it. */
async function opened(name) {
  await editor.workspace(name).create();
  const at = `/v1/workspaces/${name}/studio`;
  const { files } = await viewer.must("GET", `${at}/project`);
  return { at, main: files[0] };
}

test("a save is one commit of its author's, within their rights and on the version that they saw", SLOW, async () => {
  const { at, main } = await opened("saving");
  const edits = [{ ...main, tags: [...main.tags, pixel("b")] }];
  expect(await viewer.must("POST", `${at}/review`, { edits })).toMatchObject({ changes: [{ title: 'Added tag "b"' }] });
  const faulty = [{ ...main, tags: [{ ...pixel("b"), template: "pixle" }] }];
  expect((await viewer.must("POST", `${at}/check`, { edits: faulty })).problems).toMatchObject([
    { file: "manifest.yaml", severity: "error", isNew: true },
  ]);
  const setting = await editor.send("POST", `${at}/save`, { edits: [{ ...main, settings: { id: 2 } }] });
  expect([setting.status, setting.body.error]).toEqual([403, expect.stringContaining("only an admin")]);

  const template = { file: "templates/new.tpl", version: "", text: serverTpl("data.gtmOnSuccess();") };
  const saved = await editor.must("POST", `${at}/save`, { edits: [...edits, template] });
  expect(saved).toMatchObject({ written: ["manifest.yaml", template.file], sources: [{ file: template.file }] });
  expect(saved.files[0].tags.map(({ id }) => id)).toEqual(["a", "b"]);
  expect(team.git("log", "--format=%H %ae", "main..workspaces/saving")).toBe(`${saved.commit} editor@example.com`);
  expect(await editor.workspace("saving").read()).toMatch(/^# Our tags\n.*id: b/s);

  const stale = await admin.send("POST", `${at}/save`, { edits: [{ ...main, tags: [] }] });
  expect([stale.status, stale.body.error]).toEqual([
    409,
    expect.stringContaining("Somebody has changed manifest.yaml"),
  ]);
  expect((await editor.send("POST", `${at}/save`, "{")).status).toBe(400);
  const outside = { file: "../outside.tpl", version: "", text: "" };
  expect((await admin.send("POST", `${at}/save`, { edits: [outside] })).status).toBe(422);
  expect((await editor.workspace("saving").info()).commit).toBe(saved.commit);
});

test("an open page hears of a save, until its person loses access", SLOW, async () => {
  const { at } = await opened("heard");
  const listener = team.as("viewer", "listener");
  const response = await fetch(`${team.url}${at}/changes`, { headers: listener.headers });
  let heard = "";
  const ended = (async () => {
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) heard += text;
  })();
  const hears = (count) => vi.waitFor(() => expect(heard.match(/changed/g)).toHaveLength(count), 30_000);
  await hears(1);
  await editor.workspace("heard").put(manifestOf([]));
  await hears(2);
  await admin.must("PUT", `/v1/admin/users/${listener.person.id}`, { status: "disabled" });
  await editor.workspace("heard").put(manifestOf([pixel("c")]));
  await ended;
  await hears(2);
});

test("a draft's scenarios are played, and only those who could save its code can have it run", SLOW, async () => {
  const { at, main } = await opened("tested");
  const scenarios = "scenarios:\n  - { name: Opens, steps: [{ open: /, expect: [a, b] }] }\n";
  await editor.workspace("tested").put(scenarios, "manifest.scenarios.yaml");
  const newsOf = async (client, edits) =>
    (await client.must("POST", `${at}/test`, { edits })).trim().split("\n").map(JSON.parse);
  const edits = [{ ...main, tags: [pixel("a"), pixel("b")] }];
  expect(await newsOf(editor, edits)).toEqual([{ problems: [] }, { total: 1 }, { name: "Opens" }, { end: true }]);
  expect(await newsOf(viewer, edits)).toEqual([{ end: true, reason: expect.stringContaining("A viewer") }]);
  expect(await newsOf(editor, [{ file: "own.js", version: "", text: "" }])).toEqual([
    { end: true, reason: expect.stringContaining("Only an admin") },
  ]);
});

test("a draft's relay is tried where it cannot read the server's data", SLOW, async () => {
  const { at, main } = await opened("relayed");
  const onRelay = { runOn: "relay", consent: [], triggers: [{ type: "event", name: "lead" }] };
  const tried = async (tags, source) => {
    const event = { name: "lead", id: "1", time: Date.now(), page: { url: "https://shop.example/" }, consent: {} };
    const edits = [{ ...main, settings: { id: 1, relay: { url: "https://relay.example/collect" } }, tags }, source];
    return admin.must("POST", `${at}/relayed`, { edits, events: [JSON.stringify(event)] });
  };
  const text = serverTpl("sendHttpGet('https://vendor.example/hit?a=1', data.gtmOnSuccess);", ANYWHERE);
  expect(
    await tried([{ id: "t", ...onRelay, template: "./t.tpl" }], { file: "t.tpl", version: "", text }),
  ).toMatchObject([
    { result: "fired", contacts: [{ title: "GET vendor.example/hit", fields: [{ key: "a", value: "1" }] }] },
  ]);

  const database = `${team.data}/team.db`;
  expect(readFileSync(database).length).toBeGreaterThan(0);
  const reader = `import { readFileSync } from "node:fs";\nconst bytes = readFileSync(${JSON.stringify(database)});\nexport default () => bytes;`;
  expect(
    await tried([{ id: "m", ...onRelay, handler: "./m.js" }], { file: "m.js", version: "", text: reader }),
  ).toMatchObject([{ result: "unchecked", problem: expect.stringContaining("restricted") }]);
});

test("an import is one commit, and one that is refused leaves nothing behind", SLOW, async () => {
  const { at } = await opened("imported");
  const sheet = "id,trigger,template,params.url\nrow,pageView,pixel,/row\n";
  expect((await editor.must("POST", `${at}/import/sheet?name=tags.csv`, sheet)).tags).toMatchObject([{ id: "row" }]);
  const exported = exportOf({ tag: [tag("Picture", "img", { url: "https://t.example/p" }, [ALL_PAGES])] });
  // It brings the setting `compatibility`.
  expect((await editor.send("POST", `${at}/import/gtm?name=export.json`, exported)).status).toBe(403);
  const { imported, project } = await admin.must("POST", `${at}/import/gtm?name=export.json`, exported);
  expect([imported.folder, project.files.flatMap(({ tags }) => tags).length]).toEqual(["gtm", 2]);
  expect(team.git("log", "--format=%H", "main..workspaces/imported")).toBe(project.commit);
});
