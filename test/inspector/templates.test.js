import { expect, test } from "vitest";
import { debugContainer, inspected } from "../support/inspector.js";
import { on, sharedManifest } from "../support/scenarios.js";
import { webTpl } from "../support/web-tpl.js";

const permissions = { logging: { environments: "debug" } };
const manifest = sharedManifest(
  {
    variables: { tier: { type: "template", template: "./tier.tpl" } },
    tags: [
      {
        id: "vendor",
        name: "Vendor",
        triggers: on("buy", { where: [{ variable: "var.tier", equals: "gold" }] }),
        template: "./vendor.tpl",
      },
    ],
  },
  {
    "tier.tpl": webTpl({ type: "MACRO", permissions, code: "require('logToConsole')('Reading'); return 'gold';" }),
    "vendor.tpl": webTpl({
      permissions,
      code: `require('logToConsole')('Sending <b>', { n: 1 }, undefined);
        require('sendPixel')('https://vendor.test/p');`,
    }),
  },
);

test("shows a template's log, also what is for previews only, and a refused permission", async () => {
  const page = await inspected(debugContainer(manifest), { before: "dataLayer.push({ event: 'buy' })" });
  await page.getByRole("tab", { name: "Tags" }).click();
  await page
    .getByRole("listitem")
    .getByRole("button", { name: /^Vendor / })
    .click();
  await expect
    .poll(() => page.locator(".detail p.log").allTextContents())
    .toEqual(["Reading", 'Sending <b> {"n":1} undefined']);
  expect(await page.locator(".detail .verdict").textContent()).toContain(
    "The template has no permission for send_pixel https://vendor.test/p",
  );
  expect(page.warnings).toEqual([]);
});
