import { expect, test } from "vitest";
import { PAGE_VIEW, tag } from "../support/stage.js";
import { visit } from "../support/visit.js";

const VIEW = tag("view", PAGE_VIEW, { show: "{{page.path}} {{page.title}}" });

test("a router's push, replace and new title are one page view, and its calls work as before", async () => {
  const { run, fires } = await visit([VIEW]);
  await fires("view:/ Test");
  await run(
    "history.pushState({ a: 1 }, '', '/old'); history.replaceState({ a: 2 }, '', '/new'); document.title = 'New'",
  );
  await fires("view:/new New");
  expect(await run("history.state")).toEqual({ a: 2 });
  await expect(run("history.pushState(0, '', 'https://other.test/')")).rejects.toThrow("cannot be created");
  await run("history.replaceState(0, '', '?sort=1'); history.pushState(0, '', location.href); location.hash = 'part'");
  await fires();
  await run("history.pushState(0, '', '?page=2')");
  await fires("view:/new New");
  await run("history.go(-4)");
  await fires("view:/ New");
});

test("routers on the Navigation API, or with an earlier hold of pushState, are followed", async () => {
  const { run, fires } = await visit([VIEW], { before: "window.push = history.pushState.bind(history)" });
  await run("push(0, '', '/held')");
  await fires("view:/ Test", "view:/held Test");
  await run("navigation.onnavigate = (event) => event.intercept(); void navigation.navigate('/api')");
  await fires("view:/api Test");
});

test("with hashRouting a new hash is a page view", async () => {
  const { run, fires } = await visit({ hashRouting: true, tags: [tag("view", PAGE_VIEW, { show: "#{{page.hash}}" })] });
  await run("location.hash = '/cart'");
  await fires("view:#", "view:#/cart");
});
