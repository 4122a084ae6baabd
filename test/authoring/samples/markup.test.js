import { Window } from "happy-dom";
import { expect, test } from "vitest";
import { markupOf, sketchesFor } from "../../../src/authoring/samples/markup.ts";

test.each([
  "a.buy.large#now",
  "body > nav .menu > li:nth-child(3) a[href^='/shop'] *",
  "h2 + p",
  "p ~ input[type=submit]:not(.off)",
  `[data-name='"a" <b>']`,
  "td, .fallback",
])("the markup for %s matches it", (selector) => {
  const { document } = new Window();
  document.body.innerHTML = markupOf(sketchesFor(selector)[0], "<i>");
  expect(document.querySelector(selector)).not.toBeNull();
  expect(document.querySelector("i")).toBeNull();
});

test.each(["a:hover", "a[", "script", "[onclick]", "a::before"])("%s gets no markup", (selector) => {
  expect(sketchesFor(selector)).toEqual([]);
});
