import { join } from "node:path";
import { browser } from "./browser.js";
import { faultsOf } from "./studio-page.js";
import { clientOf } from "./team.js";

export const MARKUP = '<img src=x onerror="throw Error(1)">';
export const PASSWORD = "correct horse battery";

/** With TEAM_PICTURES set to a folder, each page that is checked is also photographed there. */
async function photograph(page, name) {
  const size = page.viewportSize();
  for (const [colorScheme, width, height] of [
    ["dark", 1920, 1080],
    ["light", 1280, 800],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height });
    await page.screenshot({ path: join(process.env.TEAM_PICTURES, `${name}-${width}.png`), animations: "disabled" });
  }
  await page.setViewportSize(size);
}

/** One person's browser, which lasts for the test file. `troubles` lists uncaught errors and what the page's policy refused. */
export async function browserFor(team) {
  const context = await (await browser()).newContext({ viewport: { width: 1280, height: 800 } });
  context.setDefaultTimeout(120_000);
  const page = await context.newPage();
  const troubles = [];
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && troubles.push(message.text()));
  page.on("dialog", (dialog) => dialog.accept());
  const button = (name) => page.getByRole("button", { name, exact: true });
  const field = (name) => page.getByLabel(name, { exact: true });
  return {
    page,
    troubles,
    button,
    field,
    main: page.getByRole("main"),
    dialog: page.getByRole("dialog"),
    open: (path) => page.goto(team.url + path),
    see: (text) => page.getByText(text).first().waitFor(),
    /** By keyboard, as all of it must work. */
    press: (name) => button(name).and(page.locator(":enabled")).last().press("Enter"),
    go: (name) => page.getByRole("navigation", { name: "Screens" }).getByText(name).press("Enter"),
    async fill(fields) {
      for (const [name, text] of Object.entries(fields)) await field(name).fill(text);
    },
    /** The API, with this browser's session. */
    async api() {
      const cookie = (await context.cookies(team.url)).map(({ name, value }) => `${name}=${value}`).join("; ");
      return clientOf(() => team.url, { cookie, origin: team.url });
    },
    async joinBy(link, fields) {
      await page.goto(link);
      await this.fill({ ...fields, Password: PASSWORD, "Password again": PASSWORD });
      await page.keyboard.press("Enter");
      await button("Sign out").waitFor();
    },
    /** Gives the link. */
    async invite(email, role) {
      await this.open("/people");
      await this.press("Invite");
      await this.fill({ "E-mail address": email });
      await page.getByRole("radio", { name: RegExp(`^${role}`) }).press("Space");
      await this.press("Make the link");
      return field("Link").inputValue();
    },
    async faults(name) {
      if (process.env.TEAM_PICTURES) await photograph(page, name);
      return faultsOf(page);
    },
  };
}
