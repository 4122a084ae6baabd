// @vitest-environment happy-dom
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import TagManager from "../../src/index.ts";
import { fakeTime, INSTANTLY, on, PAGE_VIEW, tag } from "../support/stage.js";

/** Runs the tags in this window, and gives the list that fills with their ids. */
function run(tags) {
  const fired = [];
  const manager = new TagManager({
    id: 1,
    tags: tags.map((each) => ({ handler: () => fired.push(each.id), ...each })),
  });
  onTestFinished(() => manager.dispose());
  manager.render();
  return { manager, fired };
}
const dom = (name, element, keys) => ({ type: "domEvent", name, element, ...keys });

afterEach(() => {
  for (const name of ["_ddm", "_dd", "dataLayer"]) delete window[name];
  document.body.innerHTML = "";
  localStorage.clear();
  history.replaceState(null, "", "/");
});

test("with no host given, a manager uses the window's globals, address, cookies and storage", () => {
  // biome-ignore lint/suspicious/noDocumentCookie: this is how sites write them.
  document.cookie = "plan=pro%20plus";
  const { fired } = run([
    tag("cookie", { type: "persisted", name: "plan", value: "pro plus" }),
    tag("cart", on("e"), { urls: [{ path: "/cart" }] }),
  ]);
  window._ddm.trigger("e");
  history.pushState(null, "", "/cart");
  window.dataLayer.push({ event: "e", a: 1 });
  window._ddm.persist("a");
  expect([fired, window._dd.a, localStorage.getItem("dd_p_a")]).toEqual([["cookie", "cart"], 1, "1"]);
});

test("a domEvent is an occurrence in a round, and its handler gets the element", () => {
  document.body.innerHTML = '<button id="buy"><b>Buy</b></button>';
  const handler = vi.fn();
  run([tag("t", [on("ready"), dom("click", "buy")], { handler, firingAmount: 1 })]);
  window._ddm.trigger("ready");
  document.querySelector("b").click();
  expect(handler.mock.calls.map(([{ event }]) => [event.name, event.element.id])).toEqual([["click", "buy"]]);
});

test("a reversed domEvent holds until it happens", () => {
  const { fired } = run([tag("t", [on("e"), dom("ping", "document", { reverse: true })])]);
  window._ddm.trigger("e");
  document.dispatchEvent(new Event("ping"));
  window._ddm.trigger("e");
  expect(fired).toEqual(["t"]);
});

test("a DOM event that a handler causes waits its turn", () => {
  const { fired } = run([
    tag("inner", dom("ping", "window")),
    tag("causes", INSTANTLY, { handler: () => window.dispatchEvent(new Event("ping")) }),
    tag("sibling", INSTANTLY),
  ]);
  expect(fired).toEqual(["sibling", "inner"]);
});

test("dispose takes every listener off the page, and gives history its methods back", () => {
  fakeTime();
  const { pushState, replaceState } = history;
  const spies = (method) => [window, document].map((target) => vi.spyOn(target, method));
  const [added, removed] = [spies("addEventListener"), spies("removeEventListener")];
  const listeners = (all) => all.flatMap(({ mock }) => mock.calls.map(([type]) => type)).sort();
  const { manager } = run([
    tag("dom", [dom("ping", "window"), dom("ping", "document"), dom("click", "buy"), dom("load", "image")]),
    tag("reversed", [on("e"), dom("pong", "window", { reverse: true })], { except: [dom("veto", "window")] }),
    tag("click", { type: "click", selector: "a" }),
    tag("view", PAGE_VIEW, { run: "idle" }),
    tag("cookie", { type: "persisted", name: "never" }),
  ]);
  manager.dispose();
  expect(listeners(added)).toContain("ping");
  expect(listeners(removed)).toEqual(listeners(added));
  expect([history.pushState, history.replaceState, vi.getTimerCount()]).toEqual([pushState, replaceState, 0]);
});
