import { readFileSync } from "node:fs";
import { parse } from "acorn";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { containerOf } from "../support/browser.js";
import { ROOT } from "../support/project.js";
import { INSTANTLY, tag } from "../support/stage.js";

/** Built-ins that came after Chrome 93, Firefox 92 or Safari 15.4, and a regular expression's lookbehind. */
const TOO_NEW =
  /\.(findLast\w*|to(Sorted|Reversed|Spliced|WellFormed)|groupBy|withResolvers|canParse|fromAsync|randomUUID|checkVisibility)\(|structuredClone|AbortSignal\.|requestIdleCallback|\(\?<[=!]/g;

test("a container uses nothing that the oldest supported browsers lack", async () => {
  const shop = parseYaml(readFileSync(`${ROOT}/manifests/shop.yaml`, "utf8"));
  const tags = [
    ...shop.tags,
    tag("own", { type: "./own.js" }),
    tag("html", INSTANTLY, { template: "html", params: { html: "<p style='color: {{data.a}}'>" } }),
  ];
  const consent = { sources: ["tcf", "cookieconsent", "gpc", { type: "cookie", name: "choice" }] };
  const container = await containerOf({ ...shop, tags, consent }, { "own.js": "export default function* () {}" });
  expect(parse(container, { ecmaVersion: 2021 }).body).not.toEqual([]);
  expect(container.match(TOO_NEW)).toBeNull();
});
