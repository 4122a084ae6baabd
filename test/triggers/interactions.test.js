import { describe, expect, test } from "vitest";
import { on, tag } from "../support/stage.js";
import { soon, visit } from "../support/visit.js";

const click = (selector) => ({ type: "click", selector });
const submit = (selector) => ({ type: "submit", selector });

describe("click", () => {
  test("fires once, for the matched element, wherever the click lands and whatever the site does with it", async () => {
    const show = "{{element.id}}|{{element.classes}}|{{element.href}}|{{element.text}}";
    const { page, origin, fires } = await visit([tag("t", click(".go"), { show })], {
      html: `<button id=icon class="go big"> <svg width=20 height=20><rect width=20 height=20 /></svg> Buy\n now </button>
        <svg width=20 height=20><a id=svg class=go xlink:href="/svg"><circle cx=10 cy=10 r=10 /></a></svg>
        <div class=go><button id=inner class=go onclick="event.stopImmediatePropagation(); this.remove()">Gone</button></div>
        <a href="/card?a=1"><b id=bold class=go>Card</b></a>
        <input id=send class=go type=submit value=Send> <input id=typed class=go value=private>
        <div id=outer></div> <div id=host class=go></div> <p id=plain>Nothing</p>`,
      before: `addEventListener("click", (event) => event.preventDefault());
        outer.attachShadow({ mode: "open" }).innerHTML = "<button id=deep class=go>Deep</button>";
        host.attachShadow({ mode: "open" }).innerHTML = "<i>Inside</i>";`,
    });
    for (const selector of ["rect", "circle", "#inner", "#bold", "#send", "#typed", "#deep", "i", "#plain"]) {
      await page.click(selector);
    }
    await fires(
      "t:icon|go big||Buy now",
      `t:svg|go|${origin}/svg|`,
      "t:inner|go||Gone",
      `t:bold|go|${origin}/card?a=1|Card`,
      "t:send|go||Send",
      "t:typed|go||",
      "t:deep|go||Deep",
      "t:host|go||",
    );
  });

  test("a label's click counts once, and a bad selector harms only its own tag", async () => {
    const { page, fires, faults } = await visit(
      [tag("bad", click("p:nth(2)")), tag("row", click("p")), tag("box", click("input"))],
      { html: "<p><label><span>Agree</span><input type=checkbox></label>" },
    );
    await page.click("span");
    await fires("row", "box");
    expect((await faults())[0]).toMatch(/^bad: .*not a valid selector/);
  });

  test("the middle button counts only with `middle`, and the right one never", async () => {
    const { page, fires } = await visit([tag("plain", click("b")), tag("middle", { ...click("b"), middle: true })], {
      html: "<b>Open</b>",
    });
    for (const button of ["middle", "right", "left"]) await page.click("b", { button });
    await fires("middle", "plain", "middle");
  });

  test("data attributes are read by either spelling, and a push template makes them an event", async () => {
    const { page, fires } = await visit(
      [
        tag("t", click("a"), {
          show: "{{element.data.productId}} {{element.data.product-id}} {{element.data.listName}}",
        }),
        tag("push", click("a"), {
          template: "push",
          params: { event: "picked", fromElement: true, data: { from: "{{page.path}}" } },
        }),
        tag("heard", on("picked"), { show: "is {{event.data}}" }),
      ],
      { html: "<a data-product-id=7 data-listName=new>Pick</a>" },
    );
    await page.click("a");
    await fires("t:7 7 new", 'heard:is {"productId":"7","listname":"new","from":"/"}');
  });
});

describe("submit", () => {
  test("tells whether the site cancelled it, and gives text for fields that shadow the form's own", async () => {
    const form = (id, attributes = "") =>
      `<form id=${id} action=/hit ${attributes}><input name=id value=7><input name=action><button>Go</button></form>`;
    const { page, origin, fires, urls } = await visit(
      [tag("t", submit(), { show: "{{element.id}} {{element.href}} {{event.data.cancelled}}" })],
      {
        html: [
          form("own", 'onsubmit="return false"'),
          form("delegated"),
          form("stopped", 'onsubmit="event.stopPropagation(); return false"'),
          form("halted", 'onsubmit="event.stopImmediatePropagation(); return false"'),
          form("sent"),
          "<form id=invalid><input required><button>Go</button></form>",
        ].join(""),
        before: `addEventListener("submit", (event) => event.target === delegated && event.preventDefault());`,
      },
    );
    for (const id of ["own", "delegated", "stopped", "halted"]) {
      await page.click(`#${id} button`);
      await fires(`t:${id} ${origin}/hit true`);
    }
    await page.click("#invalid button");
    await page.click("#sent button");
    await fires(`t:sent ${origin}/hit false`);
    await soon(urls).toEqual(["/hit?id=7&action="]);
  });

  test("counts though the site takes the form away, or navigates, from its listener", async () => {
    const { page, fires } = await visit(
      [
        tag("gone", submit("#box form")),
        tag("search", submit("#search"), { urls: [{ path: "/" }], show: "{{page.path}} {{event.data.cancelled}}" }),
        tag("results", { type: "variable", name: "{{page.path}}", equals: "/results" }),
        tag("view", { type: "pageView" }, { show: "{{page.path}}" }),
      ],
      {
        html: `<div id=box><form onsubmit="this.remove(); return false"><button>Go</button></form></div>
          <form id=search onsubmit="event.preventDefault(); history.pushState(0, '', '/results')"><input></form>`,
      },
    );
    await page.click("#box button");
    await page.press("input", "Enter");
    await fires("view:/", "gone", "search:/ true", "results", "view:/results");
  });

  test("with `scripted`, form.submit() counts, and once if it follows a submit event", async () => {
    const show = "{{element.id}} {{event.data.cancelled}}";
    const scripted = { ...submit("main"), scripted: true };
    const where = [{ variable: "{{event.data.cancelled}}", equals: false }];
    const form = (id, code = "") => `<main id=${id}><form action=/hit/${id} onsubmit="${code}"></form></main>`;
    const { run, fires, urls } = await visit(
      [tag("event", submit()), tag("all", scripted, { show }), tag("sent", { ...scripted, where }, { show })],
      {
        html:
          form("direct") + form("inside", "this.submit(); return false") + form("late", "return false") + form("early"),
        before: `addEventListener("submit", (event) => {
          if (event.target === early.firstChild) event.preventDefault(), event.target.submit();
        }, true);`,
      },
    );
    const steps = [
      ["document.createElement('form').submit(); direct.firstChild.submit()", "all:direct false", "sent:direct false"],
      ["inside.firstChild.requestSubmit()", "event", "all:inside false", "sent:inside false"],
      ["early.firstChild.requestSubmit()", "all:early false", "sent:early false", "event"],
      ["late.firstChild.requestSubmit()", "event", "all:late true"],
      ["late.firstChild.submit()", "sent:late false"],
      ["late.firstChild.submit()", "all:late false", "sent:late false"],
    ];
    for (const [code, ...lines] of steps) {
      await run(code);
      await fires(...lines);
    }
    await soon(urls).toEqual(["direct", "inside", "early", "late", "late"].map((id) => `/hit/${id}?`));
  });

  test("is heard in open shadow roots, early or late, and matches their hosts", async () => {
    const { page, run, fires } = await visit([tag("form", submit("form")), tag("around", submit("main"))], {
      html: "<main><div id=early></div></main><div id=late></div>",
      before: `window.fill = (host) => void (host.attachShadow({ mode: "open" }).innerHTML =
        '<form onsubmit="return false"><button>Go</button></form>'); fill(early);`,
    });
    await run("early.shadowRoot.firstChild.requestSubmit(); fill(late)");
    await fires("form", "around");
    await page.click("#late button");
    await fires("form");
  });
});

describe("error", () => {
  test("hears uncaught errors and rejections, and leaves them uncaught", async () => {
    const { page, run } = await visit([tag("t", { type: "error" }, { show: "{{event.data.message}}" })], {
      routes: { "/bad.js": "Promise.reject(Error('late')); throw Error('boom')" },
    });
    await run(
      `new Image().src = "/hit"; document.head.append(Object.assign(document.createElement("script"), { src: "/bad.js" }))`,
    );
    await soon(() => run("fired.map(([, { show }]) => show)")).toEqual(["Uncaught Error: boom", "late"]);
    await soon(() => page.uncaught).toEqual(["boom", "late"]);
  });
});
