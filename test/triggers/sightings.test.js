import { describe, expect, test } from "vitest";
import { stage, tag } from "../support/stage.js";
import { soon, visit } from "../support/visit.js";

const ID = { show: "{{element.id}}" };
const DEPTH = { show: "{{event.data.depth}}" };
const element = (selector, keys) => ({ type: "element", selector, ...keys });
const visible = (selector, keys) => ({ type: "visible", selector, ...keys });
const scroll = (depth, keys) => ({ type: "scroll", depth, ...keys });
const add = (html) => `document.body.insertAdjacentHTML("beforeend", "${html}");`;
const context = { viewport: { width: 500, height: 500 } };
const FLUSH = "<style>body { margin: 0 }</style>";

describe("element", () => {
  test("fires once for each element that is there, comes, or comes to match, and afresh on a page view", async () => {
    const { run, fires } = await visit([tag("t", element(".x"), ID), tag("first", element(".x", { limit: 1 }), ID)], {
      html: "<p id=a class=x></p><p id=b></p>",
    });
    await fires("t:a", "first:a");
    await run(`${add("<div><p id=c class=x></p><p id=d class=x></p></div>")} a.title = 1`);
    await fires("t:c", "t:d");
    await run("b.className = 'x'; document.body.append(a)");
    await fires("t:b");
    await run("history.pushState(0, '', '/next'); a.remove(); c.remove(); d.remove()");
    await fires("t:b", "first:b");
  });

  test("an element that the last route left counts only if it stays, and one drawn for the new route at once", async () => {
    const { run, fires } = await visit([tag("t", element("p"), ID), tag("seen", visible("#old"))], {
      html: "<p id=old>1</p><p id=footer>2</p>",
    });
    await soon(() => run("fired.length")).toBe(3);
    await run(`fired.length = 0; ${add("<p id=drawn>3</p>")} history.pushState(0, '', '/next');
      setTimeout(() => { old.remove(); drawn.remove() }, 100)`);
    await fires("t:drawn", "t:footer");
  });

  test("an element that fails the filter does not use up the limit", async () => {
    const where = [{ variable: "{{element.text}}", equals: "yes" }];
    const html = "<p id=a>no<p id=b>yes<p id=c>yes</p>";
    await (await visit([tag("t", element("p", { where, limit: 1 }), ID)], { html })).fires("t:b");
  });

  test("one element is one occurrence for all tags and triggers, and two are two", async () => {
    const anyOf = { type: "anyOf", triggers: [element(".a"), element(".b")] };
    const params = { element: "{{element.id}}", id: "{{event.id}}" };
    const { run } = await visit([tag("any", anyOf, { params }), tag("b", element(".b"), { params, priority: 1 })]);
    await run(add("<p id=both class='a b'></p><p id=b class=b></p><p id=a class=a></p>"));
    const fired = await run("fired");
    expect(fired.map(([id, { element }]) => `${id}:${element}`)).toEqual([
      "b:both",
      "any:both",
      "b:b",
      "any:b",
      "any:a",
    ]);
    expect(new Set(fired.map(([, { id }]) => id)).size).toBe(3);
  });

  test("a tag that inserts what it waits for is cut, and a long list is not", async () => {
    const { run, faults } = await visit([
      tag("loop", element("i"), { template: "html", params: { html: "<i></i>" } }),
      tag("row", element("li")),
    ]);
    await run(add(`<i></i>${"<li></li>".repeat(3000)}`));
    expect(await faults()).toEqual([expect.stringMatching(/^loop: Cut an endless chain/)]);
    expect(await run("fired.length")).toBe(3000);
  });
});

describe("visible", () => {
  const html = `${FLUSH}<div style="height: 500px"></div><div id=a style="height: 200px"></div><div style="height: 2000px"></div>`;

  test("fires once in a page view, when enough of the element is in view", async () => {
    const { run, fires } = await visit(
      [
        tag("any", visible("#a")),
        tag("half", visible("#a", { percent: 50 })),
        tag("all", visible("#a", { percent: 100 })),
      ],
      { html, context },
    );
    await fires();
    for (const [top, ...ids] of [[10, "any"], [100, "half"], [0], [200, "all"]]) {
      await run(`scrollTo(0, ${top})`);
      await fires(...ids);
    }
    await run("scrollTo(0, 150); history.pushState(0, '', '/next')");
    await soon(() => run("fired.map(([id]) => id).sort()")).toEqual(["any", "half"]);
  });

  test("waits for an element that comes later, or is hidden", async () => {
    const { run, fires } = await visit([tag("t", visible("p"), ID)], {
      html: `<style>.shut { visibility: hidden } #slow { transition: visibility 0s 50ms }</style>
        <p id=none hidden>1</p><div id=box class=shut><p id=inside>2</p></div><p id=slow class=shut>3</p>`,
    });
    await fires();
    const changes = {
      none: "none.hidden = false",
      inside: "box.className = ''",
      slow: "slow.className = ''",
      late: add("<p id=late>4"),
    };
    for (const [id, change] of Object.entries(changes)) {
      await run(change);
      await fires(`t:${id}`);
    }
  });

  test("a duration counts only while the element stays in view", async () => {
    const { run, fires } = await visit([tag("seen", visible("#a")), tag("read", visible("#a", { duration: "1h" }))], {
      html,
      context,
      before: `window.hours = new Map(); const [set, clear] = [setTimeout, clearTimeout];
        setTimeout = (task, time) => { const id = set(task, time); if (time === 36e5) hours.set(id, task); return id; };
        clearTimeout = (id) => { hours.delete(id); clear(id); };`,
    });
    for (const [top, timers] of [
      [200, 1],
      [0, 0],
      [200, 1],
    ]) {
      await run(`scrollTo(0, ${top})`);
      await soon(() => run("hours.size")).toBe(timers);
    }
    await fires("seen");
    await run("hours.forEach((task) => task())");
    await fires("read");
  });
});

describe("scroll", () => {
  test("fires each depth once and in order, and again on the next route", async () => {
    const { run, fires } = await visit(
      [
        tag("half", scroll(50), { priority: 1 }),
        tag("t", scroll([100, "25%", 50]), DEPTH),
        tag("px", scroll("3000px")),
        tag("side", scroll(90, { direction: "horizontal" })),
      ],
      { html: `${FLUSH}<div style="height: 4000.4px; width: 2000px"></div>`, context },
    );
    // Each trigger also measures by itself once the page has settled. This timer comes after theirs.
    await run("new Promise((done) => setTimeout(done, 500))");
    await fires();
    await run("scrollTo(0, 1600)");
    await fires("t:25", "half", "t:50");
    await run("scrollTo(0, 9999)");
    await fires("px", "t:100");
    await run("scrollTo(9999, 1600)");
    await fires("side");
    await run("history.pushState(0, '', '/next'); scrollTo(0, 0)");
    await fires();
    await run("scrollTo(0, 600)");
    await fires("t:25");
  });

  test("a page that needs no scrolling has reached every depth", async () => {
    const { run, fires } = await visit([tag("t", scroll([50, 100]), DEPTH)], { html: "Short" });
    await fires("t:50", "t:100");
    await run("history.pushState(0, '', '/next')");
    await fires("t:50", "t:100");
  });

  test("a page that scrolls inside an element has that element's depths, and a menu's do not count", async () => {
    const panel = (id, width) =>
      `<div id=${id} style="width: ${width}px; height: 100vh; overflow: auto"><div style="height: 4000px"></div></div>`;
    const { run, fires } = await visit([tag("t", scroll([10, 50, 90]), DEPTH)], {
      html: `<div style="display: flex">${panel("menu", 100)}${panel("main", 380)}</div>`,
      context,
    });
    await fires("t:10");
    await run("menu.scrollTop = 9999; scrollTo(0, 99)");
    await fires();
    await run("main.scrollTop = 1600");
    await fires("t:50");
    await run("history.pushState(0, '', '/next'); setTimeout(() => { main.scrollTop = 0 }, 100)");
    await fires("t:10");
  });

  test("the last route's place does not count while the page glides to the top, or stays as it was", async () => {
    const { run, fires } = await visit([tag("t", scroll([5, 50]), DEPTH)], {
      html: `${FLUSH}<div style="height: 8000px"></div>`,
      context,
    });
    await run("scrollTo(0, 7000)");
    await fires("t:5", "t:50");
    await run("history.pushState(0, '', '/slow'); new Promise((done) => setTimeout(done, 700))");
    await fires();
    await run("history.pushState(0, '', '/next'); scrollTo({ top: 0, behavior: 'smooth' })");
    await fires("t:5");
  });

  test.each([150, "half", undefined])("a depth of %s is refused", (depth) => {
    expect(() => stage([tag("t", scroll(depth))])).toThrow("a depth is a percentage up to 100, or pixels");
  });
});

test("elements that leave the page are freed, seen or not", async () => {
  const { page, run } = await visit([tag("in", element("p")), tag("seen", visible("p"))], { before: "refs = []" });
  await run(`${add("<p>Seen</p><p hidden></p><p style='visibility: hidden'>Concealed</p>")}
    refs = [...document.querySelectorAll("p")].map((p) => new WeakRef(p)); 0`);
  await soon(() => run("fired.length")).toBe(4);
  // A tag holds on to its latest occurrence only.
  await run("void (document.body.innerHTML = '<p>Next</p>')");
  await soon(() => page.requestGC().then(() => run("refs.filter((ref) => ref.deref()).length"))).toBe(0);
});

test("1,000 tags of a kind share one listener or observer, and an idle page runs no timer", async () => {
  const many = (count, make) => Array.from({ length: count }, (_, n) => tag(`${make(n).type}${n}`, make(n)));
  const tags = [
    ...many(1000, (n) => ({ type: "click", selector: `#b${n}` })),
    ...many(20, (n) => ({ type: "submit", selector: `#f${n}` })),
    ...many(20, (n) => element(`#e${n}`)),
    ...many(20, (n) => visible(`#v${n}`)),
    ...many(20, (n) => scroll(`${9000 + n}px`)),
    ...many(20, () => ({ type: "error" })),
  ];
  const { page, run, fires } = await visit(tags, {
    html: "<button id=b777>Go</button>",
    before: `window.made = {}; window.timers = new Set();
      const count = (name) => void (made[name] = (made[name] ?? 0) + 1);
      const [listen, set, clear] = [addEventListener, setTimeout, clearTimeout];
      addEventListener = (type, ...rest) => count(type) ?? listen(type, ...rest);
      for (const name of ["MutationObserver", "IntersectionObserver", "setInterval"]) {
        window[name] = new Proxy(window[name], { construct: (real, args) => count(name) ?? new real(...args), apply: () => count(name) });
      }
      setTimeout = (task, time) => { const id = set(() => { timers.delete(id); task(); }, time); timers.add(id); return id; };
      clearTimeout = (id) => { timers.delete(id); clear(id); };`,
  });
  const made = await run("made");
  // The second listener for clicks is the one with which `submit` finds shadow roots.
  expect(made).toMatchObject({
    click: 2,
    submit: 1,
    scroll: 1,
    error: 1,
    MutationObserver: 1,
    IntersectionObserver: 1,
  });
  expect(made.setInterval).toBeUndefined();
  await page.click("button");
  await fires("click777");
  await soon(() => run("timers.size")).toBe(0);
});
