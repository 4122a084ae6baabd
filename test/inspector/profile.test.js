import { expect, test } from "vitest";
import { debugContainer, inspected, saveVisit } from "../support/inspector.js";
import { filesShownIn } from "../support/manual.js";
import { project } from "../support/project.js";
import { soon } from "../support/visit.js";

test("the inspector says why a targeted tag did not fire, and previews the page as another visitor", async () => {
  const code = debugContainer(project(filesShownIn("profile.md", "#")).path("audiences.yaml"));
  const page = await inspected(code, {
    html: `<div id="hero">Own</div>`,
    before: `gtag("consent", "update", { personalization_storage: "granted" });`,
    context: { viewport: { width: 1100, height: 800 } },
  });
  const hero = () => soon(() => page.locator("#hero").innerText());
  const row = (id) => soon(() => page.locator(`li[data-key="${id}"]`).innerText());
  await hero().toBe("New here? Meet the makers");
  await row("early-access").toMatch(/profile\.spent.* to be at least 500; it is 0/);

  await page.getByRole("tab", { name: "State" }).click();
  await page.evaluate(`dataLayer.push({ event: "purchase", value: 12 })`);
  await soon(() => page.locator(`tr[data-key="profile.spent"]`).innerText()).toContain("12");
  for (const [name, value] of [
    ["profile.cart", "add_to_cart"],
    ["visit.number", "2"],
    ["visit.pages", "1"],
    ["profile.likes", "boots"],
  ]) {
    await page.getByLabel(`Preview ${name} as`).fill(value);
  }
  await page.getByRole("button", { name: "Preview as this visitor" }).click();
  await hero().toBe("Your cart is waiting");
  await row("boots").toMatch(/found the slot hero full: it shows cart-reminder/);
  expect((await saveVisit(page)).yaml).toMatch(/likes: "?boots/);
  await page.evaluate(`history.pushState(null, "", "/next")`);
  await hero().toBe("New boots are in");
  await row("cart-reminder").toMatch(/has fired for this visitor in the last 7d/);
  await page.reload();
  await hero().toBe("Your cart is waiting");

  await page.evaluate(`hero.id = "gone"; history.pushState(null, "", "/last")`);
  await row("boots").toMatch(/waits for the element of the slot hero/);
  await page.getByRole("button", { name: "Stop previewing" }).click();
  await hero().toBe("New here? Meet the makers");
  expect([page.warnings, page.uncaught]).toEqual([[], []]);
});
