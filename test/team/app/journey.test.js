import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { parse } from "yaml";
import { createCollector } from "../../../demo/collector.mjs";
import { listen } from "../../../demo/listen.mjs";
import { createApp } from "../../../demo/shop.mjs";
import { snippetOnly } from "../../../demo/tagging.mjs";
import { newPage } from "../../support/browser.js";
import { soon } from "../../support/studio-page.js";
import { manifestOf, pixel, sharedTeam } from "../../support/team.js";
import { browserFor, MARKUP, PASSWORD } from "../../support/team-page.js";

// The tests are one story, told in order, of an owner and an editor.
vi.setConfig({ testTimeout: 600_000, hookTimeout: 300_000 });

const tag = (name, hit) => ({ name, ...pixel(name.toLowerCase(), `/collect/analytics/${hit}`) });
const team = sharedTeam({
  "manifest.yaml": manifestOf([tag("Visit", "visit"), tag("Campaign", "winter")], {
    environments: { production: { level: "all" }, staging: { level: "some" } },
    variables: { tier: { type: "module", module: "./tier.js" } },
  }),
  "tier.js": 'export default () => "gold";\n',
  "manifest.scenarios.yaml": `formatVersion: 1
site: https://shop.example
scenarios:
  - name: A visit is counted
    steps: [{ open: /, expect: [{ tag: visit, params: { url: /collect/analytics/visit } }] }]
`,
});
const collector = createCollector();
let [owner, editor, admin, shop] = [];

const pick = (person, name) => person.page.getByRole("listbox").getByRole("option", { name }).click();
const urlField = (person) => person.main.getByLabel("URL", { exact: true });
async function setUrl(person, name, hit) {
  await person.go("Tags");
  await pick(person, name);
  await urlField(person).fill(`/collect/analytics/${hit}`);
}
async function save(person) {
  await person.press("Save");
  await person.button("Saved").waitFor();
}
const savedHits = async (name) =>
  parse(await admin.workspace(name).read()).tags.map(({ params }) => params.url?.split("/").at(-1));

/** What one visit to the demo shop sends, with the snippet that the Releases screen gave. */
async function hitsOfVisit(snippet) {
  const page = await newPage();
  writeFileSync(join(team.root, "snippet.html"), snippet);
  collector.hits.length = 0;
  const [container] = await Promise.all([page.waitForResponse(/container\.js/), page.goto(shop.url)]);
  expect(container.url()).toBe(`${team.url}/c/production/container.js`);
  await soon(() => collector.hits.length).toBe(2);
  return collector.hits.map(({ name }) => name).sort();
}

beforeAll(async () => {
  await team.start();
  [owner, editor] = [await browserFor(team), await browserFor(team)];
  await owner.joinBy(team.server.ownerLink, { "E-mail address": "owner@example.com", "Your name": "Owner" });
  admin = await owner.api();
  const first = admin.workspace("first-release");
  await first.create();
  for (const step of ["submit", "approve"]) await first.must(step);
  await first.must("publish", { env: "production" });
  await admin.workspace("summer").create();
  shop = await listen(createApp(snippetOnly(team.root), collector));
});
afterEach(() => expect([...owner.troubles, ...editor.troubles]).toEqual([]));
afterAll(() => shop?.close());

test("an invited editor opens a new workspace, in which settings and modules are read-only", async () => {
  await editor.joinBy(await owner.invite("editor@example.com", "Editor"), { "Your name": "Editor" });
  await editor.press("New workspace");
  await editor.page.keyboard.type("spring campaign\n");
  await editor.go("Settings");
  await editor.see("Only an admin can change the settings");
  expect(await editor.main.locator("input:enabled, select:enabled").count()).toBe(0);
  await editor.go("Variables");
  await editor.see("Only an admin can write or change a module's code.");
  await editor.see("Up to date");
});

test("a session that ends in mid-edit loses nothing", async () => {
  await setUrl(editor, "Visit", "wrong");
  await editor.page.context().clearCookies();
  await editor.page.keyboard.press("Control+s");
  await editor.see("Your session has ended");
  expect(await editor.faults("session-ended")).toEqual([]);
  await editor.page.keyboard.press("Escape");
  await editor.fill({ Password: PASSWORD });
  await editor.press("Sign in");
  await editor.button("Saved").waitFor();
  expect(await savedHits("spring-campaign")).toEqual(["wrong", "winter"]);
});

test("a submission that fails says why", async () => {
  await editor.go("Review");
  await editor.press("Submit for review");
  await editor.see("It was not submitted.");
  await editor.main.locator(".card", { hasText: "It was not submitted." }).getByText("A visit is counted").waitFor();
  await editor.see('Changed tag "Visit"');
  expect(await editor.faults("refused")).toEqual([]);
});

test("two people see each other's saves, and are asked before one undoes the other's", async () => {
  await owner.open("/workspaces/spring-campaign");
  await setUrl(owner, "Campaign", "owners");
  await setUrl(editor, "Visit", "visit");
  await save(editor);
  await owner.see("Your own edits are kept");
  await setUrl(editor, "Campaign", "spring");
  await save(editor);
  await owner.see('“Campaign”: they set params.url to "/collect/analytics/spring".');
  expect([await owner.button("Save").isDisabled(), await owner.faults("clash")]).toEqual([true, []]);
  await owner.press("Discard my edits");
  await soon(() => urlField(owner).inputValue()).toBe("/collect/analytics/spring");
  expect(await savedHits("spring-campaign")).toEqual(["visit", "spring"]);
});

test("a reviewer sees the change, its hosts and its code, and sends it back in words that stay text", async () => {
  const workspace = (await editor.api()).workspace("spring-campaign");
  const plain = await workspace.read();
  const html = '<script>\nfetch("https://chat.example/open");\n</script>\n<img src="https://chat.example/p">';
  const chat = { id: "chat", triggers: [{ type: "event", name: "help" }], template: "html", params: { html } };
  await workspace.put(`${plain}  - ${JSON.stringify(chat)}\n`);
  await editor.go("Review");
  await editor.press("Submit for review");
  await editor.see("An admin approves it");

  await owner.open("/");
  await soon(() => owner.main.getByRole("rowheader").allInnerTexts()).toEqual([
    "spring-campaign",
    "summer",
    "first-release",
  ]);
  expect(await owner.faults("workspaces")).toEqual([]);
  await owner.main.getByRole("link", { name: "spring-campaign" }).press("Enter");
  const card = (title) => owner.main.locator(".card", { has: owner.page.getByRole("heading", { name: title }) });
  expect(await card("The change").innerText()).toMatch(/grows by [\d,]+ bytes.*spring/s);
  expect(await card("New hosts").getByRole("listitem").allInnerTexts()).toEqual(["chat.example"]);
  expect(await card("Custom code").innerText()).toContain('+fetch("https://chat.example/open");');
  await owner.see("Up to date");
  expect(await owner.faults("review")).toEqual([]);
  await owner.press("Send back");
  await owner.page.keyboard.type(MARKUP);
  await owner.press("Send back");
  await editor.see(MARKUP);
  await workspace.put(plain);
});

test("only the version that the reviewer was shown can be approved", async () => {
  const workspace = (await editor.api()).workspace("spring-campaign");
  await workspace.must("submit");
  await owner.see("was changed and submitted again");
  expect(await owner.button("Approve").count()).toBe(0);
  await owner.press("Show the new version");
  const [request] = await Promise.all([owner.page.waitForRequest(/approve$/), owner.press("Approve")]);
  expect(request.headers()["if-match"]).toBe(`"${(await workspace.info()).commit}"`);
  await editor.see("An admin publishes it.");
});

test("what is published fires on the demo shop, until it is rolled back", async () => {
  await owner.fill({ Note: "Spring starts" });
  expect(await owner.main.getByRole("option").allInnerTexts()).toEqual(
    expect.arrayContaining(["production", "staging"]),
  );
  await owner.press("Publish to production");
  await owner.see("See the history");
  await owner.press("Make a preview link");
  expect(await owner.field("Preview link").inputValue()).toContain(`${team.url}/share`);
  expect(await owner.faults("published")).toEqual([]);
  await owner.main.getByRole("link", { name: "See the history" }).press("Enter");
  await owner.see("Spring starts");
  await owner.see('Changed tag "Campaign"');
  const snippet = await owner.field("Snippet for production").inputValue();
  expect(await hitsOfVisit(snippet)).toEqual(["spring", "visit"]);

  await owner.main.getByRole("button", { name: /^Roll back to/ }).press("Enter");
  await owner.see("the main line still has the later changes");
  expect(await owner.faults("releases")).toEqual([]);
  expect(await hitsOfVisit(snippet)).toEqual(["visit", "winter"]);
  expect(team.git("show", "main:manifest.yaml")).toContain("spring");
});

test("a workspace that is behind shows a real conflict side by side, and takes the chosen side", async () => {
  const summer = admin.workspace("summer");
  await summer.put((await summer.read()).replace("winter", "summer"));
  await editor.open("/workspaces/summer#review");
  await editor.press("Update");
  await soon(() => editor.dialog.locator("mark").allInnerTexts()).toEqual([
    expect.stringContaining("summer"),
    expect.stringContaining("spring"),
  ]);
  await editor.dialog.getByRole("radio", { name: "Keep this workspace's" }).press("Space");
  expect(await editor.faults("conflict")).toEqual([]);
  await editor.press("Update with these choices");
  await editor.see("is up to date with the main line");
  expect([(await summer.info()).behind, await savedHits("summer")]).toEqual([false, ["visit", "summer"]]);
});

test("a viewer previews a site that an admin has listed, and can change nothing", async () => {
  await owner.go("Sites");
  await owner.fill({ Address: shop.url });
  await owner.press("Add");
  await owner.see("Shown first");
  expect(await owner.faults("sites")).toEqual([]);
  const { id } = await (await editor.api()).must("GET", "/v1/me");
  await admin.must("PUT", `/v1/admin/users/${id}`, { role: "viewer" });

  await editor.open("/workspaces/summer");
  await editor.see("As a viewer you can read");
  expect([await urlField(editor).isDisabled(), await editor.button("New tag").isDisabled()]).toEqual([true, true]);
  await editor.page.frameLocator("iframe").locator("#shop").waitFor();
  await editor.go("Your site");
  await editor.see("The test page");
  expect(await editor.faults("site")).toEqual([]);
  await editor.main.getByRole("radio", { name: "The test page" }).press("Space");
  await editor.page.frameLocator("iframe").locator("#shop").waitFor({ state: "detached" });
  await editor.see("Up to date");

  await owner.go("Workspaces");
  await owner.press("Close summer");
  await owner.press("Close the workspace");
  await editor.see("This workspace has been closed.");
});
