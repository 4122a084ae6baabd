import axe from "axe-core";
import { expect } from "vitest";
import { newPage } from "./browser.js";
import { studio } from "./studio.js";

export const soon = (read) => expect.poll(read, { timeout: 60_000 });

/** What axe finds in the page as it is, in light and in dark. */
export async function faultsOf(page) {
  await page.evaluate(axe.source);
  const found = [];
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await page.evaluate(() => Promise.allSettled(document.getAnimations().map(({ finished }) => finished)));
    const only = colorScheme === "dark" ? { runOnly: ["color-contrast"] } : {};
    const { violations } = await page.evaluate((only) => window.axe.run({ iframes: false, ...only }), only);
    found.push(...violations.map(({ id, nodes }) => [colorScheme, id, nodes.map(({ html }) => html)]));
  }
  return found;
}

/** Answers a request for a preview with no build. The page may have closed meanwhile. */
async function onlyCheck(route) {
  const response = await route.fetch({
    url: route
      .request()
      .url()
      .replace(/preview$/, "check"),
  });
  await route.fulfill({ response, json: { changes: [], ...(await response.json()) } });
}

/** The studio in a browser, on a folder of files. `withPreview: false` spares a test the builds that it does not look at. */
export async function open(files, { withPreview = true, ...options } = {}) {
  const server = await studio(files, options);
  const page = await newPage({ viewport: { width: 1400, height: 900 } });
  page.setDefaultTimeout(60_000);
  const hosts = new Set();
  page.on("response", (response) => hosts.add(new URL(response.url()).hostname));
  if (!withPreview) await page.route("**/api/preview", (route) => onlyCheck(route).catch(() => {}));
  await page.goto(server.url);
  const form = page.getByRole("main");
  const preview = page.getByRole("complementary", { name: "Preview" });
  return {
    ...server,
    page,
    form,
    preview,
    hosts,
    click: (name) => page.getByRole("button", { name, exact: true }).click(),
    field: (name) => form.getByLabel(name, { exact: true }),
    pick: (name) => page.getByRole("listbox").getByRole("option", { name }).click(),
    go: (name) => page.getByRole("navigation").getByRole("button", { name }).click(),
    rows: () => page.getByRole("listbox").locator("strong").allTextContents(),
    async name(label, text) {
      await form.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    },
    faults: () => faultsOf(page),
    async save() {
      await page.getByRole("button", { name: "Save", exact: true }).click();
      await page.getByRole("button", { name: "Saved", exact: true }).waitFor();
    },
  };
}
