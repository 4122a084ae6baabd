import { describe, expect, test, vi } from "vitest";
import { snippetFor } from "../../src/build/snippet.ts";
import { emptyPage, fakeTime, INSTANTLY, on, PAGE_VIEW, stage, state, tag } from "../support/stage.js";

const WHERE = { show: "{{page.path}} {{page.title}}" };

describe("an occurrence keeps its page and its data", () => {
  function movedOn(keys, triggers = on("buy")) {
    const show = "{{page.path}} {{page.title}} {{query.id}} {{event.data.cart.total}}";
    const seen = [];
    const handler = ({ page, event }) => seen.push([page.path, page.title, event.data.cart.total]);
    const page = stage([tag("t", triggers, { show, handler, ...keys }), tag("first", on("go"))], { url: "/a?id=1" });
    const cart = { total: 25 };
    page.window.document.title = "A";
    page.push({ event: "buy", cart });
    cart.total = 0;
    page.navigate("/b");
    page.window.document.title = "B";
    return { ...page, seen };
  }

  test.each([
    ["in a round", {}, [on("buy"), state("user")], ({ push }) => push({ user: 7 })],
    ["while it is held for consent", { consent: ["ads"] }, undefined, ({ ddm }) => ddm.consent({ ads: true })],
    ["while it waits for another tag", { after: ["first"] }, undefined, ({ ddm }) => ddm.trigger("go")],
  ])("%s", (_, keys, triggers, release) => {
    const page = movedOn(keys, triggers);
    release(page);
    expect(page.fired().at(-1)).toBe("t:/a A 1 25");
    expect(page.seen).toEqual([["/a", "A", 25]]);
  });

  test("while it waits behind a listener that navigates", () => {
    const show = "{{page.path}} {{event.data.n}}";
    const tags = ["/form", "/thanks"].map((path) => tag(path, on("lead"), { urls: [{ path }], show }));
    const { ddm, navigate, fired } = stage(tags, { url: "/form" });
    ddm.listen("sent", () => {
      const data = { n: 1 };
      ddm.trigger("lead", { data });
      navigate("/thanks");
      data.n = 2;
      ddm.trigger("lead", { data });
    });
    ddm.trigger("sent");
    expect(fired()).toEqual(["/form:/form 1", "/thanks:/thanks 2"]);
  });

  test("but a condition beside it is judged as things are now", () => {
    const { push, navigate, fired } = stage([
      tag("t", [on("buy"), { type: "variable", name: "page.path", equals: "/b" }], WHERE),
    ]);
    push({ event: "buy" });
    navigate("/b");
    expect(fired()).toEqual(["t:/ "]);
  });

  test("a tag that fires instantly, once it has consent, tells the page on which it became active", () => {
    const page = stage([tag("t", INSTANTLY, { consent: ["ads"], show: "{{query.gclid}}" })], { url: "/?gclid=1" });
    page.navigate("/b");
    page.ddm.consent({ ads: true });
    expect(page.fired()).toEqual(["t:1"]);
  });
});

describe("before the container", () => {
  function early(manifest, act) {
    fakeTime();
    const page = emptyPage({ url: "/offer?utm=mail", host: { referrer: () => "https://search.test/" } });
    const history = page.addSnippet();
    const go = (path, method = "pushState") => {
      history[method](null, "", path);
      page.window.document.title = path;
    };
    page.window.document.title = "Offer";
    vi.advanceTimersByTime(1);
    act({ ...page, go, history, ddm: page.window._ddm, nextTask: () => vi.advanceTimersByTime(1) });
    page.load(manifest).render();
    vi.advanceTimersByTime(1);
    return page;
  }

  test("each route is a page view, with its title and the address before it, and a redirect is none", () => {
    const show = "{{page.title}} {{page.previous}}";
    const { fired } = early([tag("v", PAGE_VIEW, { show })], ({ go, nextTask }) => {
      go("/account");
      go("/login", "replaceState");
      nextTask();
      go("/shop");
    });
    expect(fired()).toEqual([
      "v:Offer https://search.test/",
      "v:/login https://shop.test/offer?utm=mail",
      "v:/shop https://shop.test/login",
    ]);
  });

  test("with waitForTitle, a route has the title that it was given later", () => {
    const manifest = { waitForTitle: "300ms", tags: [tag("v", PAGE_VIEW, WHERE)] };
    const { fired } = early(manifest, ({ window, history, nextTask }) => {
      for (const name of ["b", "c"]) {
        history.pushState(null, "", `/${name}`);
        nextTask();
        window.document.title = name;
      }
    });
    expect(fired()).toEqual(["v:/offer Offer", "v:/b b", "v:/c c"]);
  });

  test.each([
    ["a denial", { ads: false }, {}, ["v:/c"]],
    ["a denial, with pageViewOnGrant", { ads: false }, { pageViewOnGrant: true }, ["v:/b", "v:/c"]],
    ["no choice", {}, {}, ["v:/offer", "v:/b", "v:/c"]],
  ])(
    "a grant on a later route counts the pages that a prompt container would, after %s",
    (_, first, consent, views) => {
      const tags = [tag("v", PAGE_VIEW, { consent: ["ads"], show: "{{page.path}}" })];
      const { fired } = early({ waitForTitle: "300ms", consent, tags }, ({ history, ddm, go, nextTask }) => {
        ddm.consent(first);
        history.pushState(null, "", "/b");
        nextTask();
        ddm.consent({ ads: true });
        go("/c");
      });
      expect(fired()).toEqual(views);
    },
  );

  test("the campaign is kept though the site has cleaned the address", () => {
    const { fired } = early([tag("v", PAGE_VIEW, { show: "{{query.utm}}" })], ({ go }) => go("/offer", "replaceState"));
    expect(fired()).toEqual(["v:mail"]);
  });

  test("both queues keep their one order, and each entry its data, page and URL rules", () => {
    const show = "{{event.data.cart.n}} {{page.path}}";
    const tags = [tag("all", on("e"), { show }), tag("shop", on("e"), { urls: [{ path: "/shop" }] })];
    const { fired } = early(tags, ({ push, gtag, ddm, go }) => {
      const message = { event: "e", cart: { n: 1 } };
      message.self = message;
      push(message);
      message.cart.n = 2;
      ddm.trigger("e", { data: message });
      go("/shop");
      message.cart.n = 3;
      gtag("event", "e", message);
      message.cart.n = 4;
      push(message);
      message.cart.n = 5;
    });
    expect(fired()).toEqual(["all:1 /offer", "all:2 /offer", "all:3 /shop", "shop", "all:4 /shop", "shop"]);
  });

  test("a second container sees the routes that the first was told of", () => {
    const { load, fired } = early([], ({ go }) => go("/shop"));
    load({ id: 2, tags: [tag("v", PAGE_VIEW, { show: "{{page.path}}" })] }).render();
    vi.advanceTimersByTime(1);
    expect(fired()).toEqual(["v:/offer", "v:/shop"]);
  });

  test("the snippet notes nothing once a container is there", () => {
    const { window, push } = early([], () => {});
    push({ event: "e" });
    expect(window._ddm.p).toEqual([]);
  });

  test("the snippet is under 700 bytes", () => {
    expect(Buffer.byteLength(snippetFor({ dataLayer: { array: "tagwrightLayer" } }))).toBeLessThan(700);
  });
});

test("with hashRouting, the query is also read from the hash, whose own values win", () => {
  const tags = [tag("v", PAGE_VIEW, { show: "{{query.a}}{{query.b}}{{query.c}}" })];
  const url = "/?a=1&b=1#/shop?b=2&c=2";
  expect(stage({ hashRouting: true, tags }, { url }).fired()).toEqual(["v:122"]);
  expect(stage({ tags }, { url }).fired()).toEqual(["v:11"]);
});

test.each([
  ["/größe/", "/größe/42"],
  ["/gr%C3%B6", "/größe/42"],
  ["\\?q=rode schoen", "/?q=rode schoen"],
  ["^https://(www\\.)?münchen\\.example/[äö]l", "https://münchen.example/öl"],
])("the URL rule %s matches %s", (pattern, url) => {
  const tags = [tag("t", INSTANTLY, { urls: [{ url: pattern }] })];
  expect([stage(tags, { url }).fired(), stage(tags, { url: "/other" }).fired()]).toEqual([["t"], []]);
});
