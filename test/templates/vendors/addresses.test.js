import { expect, test } from "vitest";
import { TEMPLATES } from "../../../src/definitions/index.ts";
import { TagManager } from "../../../src/index.ts";

const withAddress = TEMPLATES.filter(({ group }) => group === "Vendors").filter(({ keys }) => "url" in keys.shape);

test.each(withAddress)("a visitor's value cannot choose the host of $name", ({ name, example }) => {
  const manager = (url) => () => {
    const tag = { id: 1, triggers: [{ type: "pageView" }], template: name, params: { ...example, url } };
    new TagManager({ tags: [tag] }, { host: { url: () => "" } });
  };
  expect(manager("https://{{query.host}}/x.js")).toThrow("choose the host");
  expect(manager("https://cdn.example.com/{{query.file}}")).not.toThrow();
});
