import { request } from "node:http";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { withProvider } from "../../support/open-id.js";
import { soon } from "../../support/studio-page.js";
import { clientOf, sharedTeam } from "../../support/team.js";
import { browserFor, MARKUP, PASSWORD } from "../../support/team-page.js";

// The tests are one story, told in order.
vi.setConfig({ testTimeout: 400_000, hookTimeout: 200_000 });

const team = sharedTeam({});
const start = withProvider(team);
let [owner, guest] = [];

beforeAll(async () => {
  await start();
  [owner, guest] = [await browserFor(team), await browserFor(team)];
});
afterEach(() => expect([...owner.troubles, ...guest.troubles]).toEqual([]));

async function manage(email, ...buttons) {
  await owner.open("/people");
  for (const name of [`Manage ${email}`, ...buttons]) await owner.press(name);
}

async function signIn(person, email, password = PASSWORD) {
  await person.fill({ "E-mail address": email, Password: password });
  await person.press("Sign in");
}

test("a page runs only the server's own script, and is served at the public address only", async () => {
  const { headers } = await team.visitor.send("GET", "/sign-in");
  expect(headers.get("content-security-policy")).toMatch(
    /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
  );
  const etag = (await team.visitor.send("GET", "/assets/team.css")).headers.get("etag");
  expect((await team.visitor.send("GET", "/assets/team.css", undefined, { "if-none-match": etag })).status).toBe(304);

  const sentOn = (path) =>
    new Promise((answer) =>
      request(team.url + path, { headers: { host: "other.example" } }, (response) =>
        answer(response.resume().headers.location),
      ).end(),
    );
  expect(await sentOn("/releases?env=staging")).toBe(`${team.url}/releases?env=staging&moved`);
  expect(await sentOn("/releases?moved")).toBeUndefined();
});

test("the first link makes the owner, once", async () => {
  await owner.page.goto(team.server.ownerLink);
  await owner.fill({
    "E-mail address": "owner@example.com",
    "Your name": "Owner",
    Password: PASSWORD,
    "Password again": "another password",
  });
  await owner.page.keyboard.press("Enter");
  await owner.see("The two passwords differ");
  expect(await owner.faults("join")).toEqual([]);
  await owner.fill({ "Password again": PASSWORD });
  await owner.page.keyboard.press("Enter");
  await owner.see("No workspaces yet");
  expect(await owner.faults("no-workspaces")).toEqual([]);

  await guest.page.goto(team.server.ownerLink);
  await guest.see("This link has been used");
});

test("an invited person joins, is led back to the page that they asked for, and has a name that stays text", async () => {
  const link = await owner.invite("guest@example.com", "Viewer");
  expect(await owner.faults("invited")).toEqual([]);
  await guest.joinBy(link, { "Your name": MARKUP });
  expect(await guest.page.getByRole("navigation").getByRole("link").allInnerTexts()).not.toContain("People");
  await guest.press("Sign out");
  await guest.field("Password").waitFor();

  await guest.open("/account");
  await signIn(guest, "guest@example.com", "not the password");
  await guest.see("The address or the password is wrong.");
  expect(await guest.faults("sign-in")).toEqual([]);
  await signIn(guest, "guest@example.com");
  await guest.main.getByText(MARKUP).waitFor();
});

test("a token is shown once, and an admin can revoke it", async () => {
  await guest.press("New token");
  await guest.page.keyboard.type("Nightly export\n");
  const script = clientOf(() => team.url, { authorization: `Bearer ${await guest.field("New token").inputValue()}` });
  expect((await script.must("GET", "/v1/me")).email).toBe("guest@example.com");
  expect(await guest.faults("account")).toEqual([]);

  await manage("guest@example.com", "Password reset link");
  await owner.field("Link").waitFor();
  expect(await owner.faults("person")).toEqual([]);
  await owner.press("Revoke Nightly export");
  await owner.see("There are no tokens.");
  expect((await script.send("GET", "/v1/me")).status).toBe(401);
  await guest.joinBy(await owner.field("Link").inputValue());
  await owner.page.keyboard.press("Escape");
  await soon(() => owner.page.locator(":focus").getAttribute("aria-label")).toBe("Manage guest@example.com");
});

test("the provider's button signs in who was invited, and tells others why not", async () => {
  async function throughProvider(login) {
    await guest.page.context().clearCookies();
    await guest.open("/releases");
    await guest.press("Sign in with your organization's account");
    await guest.page.locator("[name=login]").fill(login);
    await guest.page.locator("[name=password]").fill("any");
    await guest.page.keyboard.press("Enter");
    await guest.press("Continue");
  }
  await throughProvider("stranger");
  await guest.see("Ask an admin to invite your address.");
  await (await owner.api()).must("POST", "/v1/admin/users", { email: "sso@example.com", role: "editor" });
  await throughProvider("sso");
  await guest.see("Nothing has been published to production yet.");
});

test("an admin changes a role, disables, removes and hands over, and the log tells of each", async () => {
  await manage("guest@example.com", "Disable…", "Disable");
  await owner.see("guest@example.com is disabled.");
  expect(await owner.faults("people")).toEqual([]);
  await manage("guest@example.com", "Remove…", "Remove");
  await owner.see("guest@example.com has been removed.");
  await manage("sso@example.com");
  await owner.dialog.getByRole("radio", { name: /^Admin/ }).press("Space");
  await owner.press("Save");
  await owner.see("sso@example.com has been changed.");
  await manage("sso@example.com", "Hand over ownership…", "Hand over ownership");
  await owner.page.getByRole("banner").getByText("admin").waitFor();

  await owner.go("Audit log");
  await owner.see("Removed guest@example.com");
  expect((await owner.main.locator("td:nth-child(3)").allInnerTexts()).slice(0, 5)).toEqual([
    "Changed the role of sso@example.com from admin to owner",
    "Changed the role of owner@example.com from owner to admin",
    "Changed the role of sso@example.com from editor to admin",
    "Removed guest@example.com",
    "Disabled guest@example.com",
  ]);
  await owner.main.getByText(MARKUP).first().waitFor();
  expect(await owner.faults("audit")).toEqual([]);
});
