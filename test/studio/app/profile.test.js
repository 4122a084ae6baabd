import { expect, test } from "vitest";
import { parse } from "yaml";
import { open, soon } from "../../support/studio-page.js";

const MANIFEST = `id: 1
consent: { sources: [gtag] }
triggers:
  Buy: { type: event, name: purchase }
profile:
  fields:
    orders: { when: { use: Buy }, count: true }
slots:
  hero: { selector: body }
tags:
  - id: offer
    triggers: [{ type: pageView }, { type: variable, name: "{{profile.orders}}", gte: 1 }]
    template: html
    params: { html: "<p>Order {{profile.orders}}</p>" }
`;
const SCENARIOS = "scenarios:\n  - { name: A, profile: { orders: 1 }, steps: [{ open: /, expect: [offer] }] }\n";

test("fields, slots and a tag's slot and cooldown are edited, renames follow, and the preview takes another visitor", async () => {
  const files = { "tags.yaml": MANIFEST, "tags.scenarios.yaml": SCENARIOS };
  const { page, preview, click, field, go, name, save, read, faults } = await open(files);
  await click("Add Slot");
  await field("Slot").selectOption("hero");
  await click("Add Cooldown");
  await field("Cooldown").fill("7d");

  await go("Settings");
  await name("Name of field 1", "bought");
  await name("Name of slot 1", "top");
  await click("Add a field");
  await name("Name of field 2", "spent");
  await field("Kind of field").nth(1).selectOption("sum");
  await field("Trigger type").nth(1).selectOption("event");
  await field("Name").fill("refund");
  await field("Insert a placeholder in Sum").focus();
  await field("Insert a placeholder in Sum").selectOption("profile.bought");
  await save();

  const { profile, slots, tags } = parse(read("tags.yaml"));
  expect(profile.fields).toEqual({
    bought: { when: { use: "Buy" }, count: true },
    spent: { when: { type: "event", name: "refund" }, sum: "{{profile.bought}}" },
  });
  expect(slots).toEqual({ top: { selector: "body" } });
  expect(tags).toMatchObject([{ slot: "top", cooldown: "7d", params: { html: "<p>Order {{profile.bought}}</p>" } }]);
  expect(read("tags.scenarios.yaml")).toContain("{ bought: 1 }");

  await preview.getByRole("tab", { name: "State" }).click();
  await preview.getByLabel("Preview profile.spent as").waitFor();
  await preview.getByText("Up to date").waitFor();
  await preview.getByLabel("Preview profile.bought as").fill("4");
  await preview.getByRole("button", { name: "Preview as this visitor" }).click();
  await soon(() => page.frameLocator("iframe").locator("body").innerText()).toBe("Order 4");
  expect(await faults()).toEqual([]);
});
