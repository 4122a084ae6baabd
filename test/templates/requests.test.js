import { describe, expect, test } from "vitest";
import { serve } from "../support/browser.js";
import { INSTANTLY, on, stage, tag } from "../support/stage.js";
import { heldScript, soon, visit } from "../support/visit.js";

const using = (template, params, triggers = on("e"), keys = {}) =>
  tag(keys.id ?? template, triggers, { template, params, ...keys });
const NAME = 'a "b" \\ \n </script> &c=%41 é';

describe("pixel", () => {
  test("encodes each value for its place in the address, and sends the site's cookies", async () => {
    const { run, hits, urls, faults } = await visit(
      [using("pixel", { url: "/hit/{{data.x}}?x={{data.x}}&none={{data.none}}&n=1" })],
      { before: "document.cookie = 'id=7'" },
    );
    await run(`dataLayer.push({ event: "e", x: ".." }, { event: "e", x: ${JSON.stringify(NAME)} })`);
    const part = encodeURIComponent(NAME);
    await soon(urls).toEqual([`/hit/${part}?x=${part}&none=&n=1`]);
    expect(hits[0]).toMatchObject({ method: "GET", headers: { cookie: "id=7" } });
    expect(await faults()).toEqual(['pixel: Refused ".." in the path of an address']);
  });

  test("is sent each time, though its address is the same and its answer may be cached", async () => {
    let count = 0;
    const cached = (_, response) => {
      count++;
      response.writeHead(200, { "content-type": "image/svg+xml", "cache-control": "max-age=999" });
      response.end('<svg xmlns="http://www.w3.org/2000/svg"/>');
    };
    const { run } = await visit([using("pixel", { url: "/cached" })], { routes: { "/cached": cached } });
    await run("_ddm.trigger('e'); _ddm.trigger('e')");
    await soon(() => count).toBe(2);
    await run("_ddm.trigger('e')");
    await soon(() => count).toBe(3);
  });

  test("can be an image, for a policy that allows nothing else", async () => {
    const { urls, run } = await visit([using("pixel", { url: "/hit", image: true }, INSTANTLY)], {
      headers: { "content-security-policy": "connect-src 'none'" },
    });
    await soon(urls).toEqual(["/hit"]);
    expect(await run("violations")).toEqual([]);
  });
});

test("pixels and requests arrive once at a slow collector, though the visitor leaves at once", async () => {
  const arrived = [];
  const collector = await serve((request, response) => {
    arrived.push(request.url);
    setTimeout(() => response.writeHead(204).end(), 50);
  });
  const tags = ["pixel", "request"].map((name) => using(name, { url: `${collector}/${name}/{{data.n}}` }));
  const { run } = await visit(tags);
  await run("for (let n = 0; n < 15; n++) dataLayer.push({ event: 'e', n }); location.href = '/next'");
  await soon(() => new Set(arrived).size).toBe(30);
  expect(arrived).toHaveLength(30);
});

test("pixels and requests all arrive when a grant releases hundreds at once", async () => {
  const tags = ["pixel", "request"].map((name) => using(name, { url: "/hit" }, on("e"), { consent: ["ads"] }));
  const { run, hits, faults } = await visit(tags);
  await run("for (let n = 0; n < 300; n++) _ddm.trigger('e'); _ddm.consent({ ads: true })");
  await soon(() => hits.length).toBe(600);
  expect(await faults()).toEqual([]);
});

describe("request", () => {
  test("sends values as JSON of their own type, from keys or from pasted text", async () => {
    const { run, hits } = await visit([
      using("request", {
        url: "/hit/keys",
        body: { x: "{{data.x}}", n: ["{{data.n}}"], text: "n={{data.n}}", no: "{{data.no}}" },
      }),
      using(
        "request",
        { url: "/hit/text", body: '{"x": "{{data.x}}", "n": [{{data.n}}], "text": "n={{data.n}}"}' },
        on("e"),
        { id: 2 },
      ),
    ]);
    await run(`dataLayer.push({ event: "e", n: 1, x: ${JSON.stringify(NAME)} })`);
    const body = { x: NAME, n: [1], text: "n=1" };
    await soon(() => hits.map((hit) => JSON.parse(hit.body))).toEqual([body, body]);
  });

  test("pasted text that is no JSON is refused", () => {
    expect(() => stage([using("request", { url: "/", body: "{a: {{data.a}} }" })])).toThrow("this is not JSON");
  });

  test("goes another way when the browser's quota for beacons is used up", async () => {
    const { run, hits, faults } = await visit([
      using("request", { url: "/hit", body: "{{data.text}}" }),
      using("request", { url: "/hit", body: "{{data.text}}", method: "PUT" }, on("put"), { id: 2 }),
    ]);
    const sizes = [40_000, 40_000, 100_000, 10];
    for (const event of ["e", "put"]) {
      await run(`for (const size of [${sizes}]) dataLayer.push({ event: "${event}", text: "x".repeat(size) })`);
      await soon(() => hits.length).toBe(4);
      expect(
        hits
          .splice(0)
          .map(({ body }) => body.length - 2)
          .sort(),
      ).toEqual([...sizes].sort());
    }
    expect(await faults()).toEqual([]);
  });

  test("sends its headers but for missing ones, and reports a refusal", async () => {
    const headers = { "x-user": "{{data.user}}", "x-none": "{{data.none}}" };
    const { run, hits, faults } = await visit(
      [
        using("request", { url: "/hit", headers }),
        using("request", { url: "/down", method: "GET" }, on("e"), { id: "down" }),
      ],
      { routes: { "/down": (_, response) => response.writeHead(503).end() } },
    );
    await run("dataLayer.push({ event: 'e', user: 7 })");
    await soon(() => hits[0]?.headers).toMatchObject({ "x-user": "7", "content-type": "application/json" });
    expect(hits[0].headers).not.toHaveProperty("x-none");
    await soon(faults).toEqual(["down: The request was answered with 503"]);
  });
});

describe("script", () => {
  test("is inserted once for an address, and can be waited for", async () => {
    const library = heldScript("window.library = document.currentScript.dataset.key");
    const { run, fires, origin } = await visit(
      [
        using("script", { url: "/library.js", attributes: { "data-key": "k{{page.path}}" } }),
        using("script", { url: "./library.js" }, on("e"), { id: "again" }),
        tag("user", on("e"), { after: ["again"] }),
      ],
      { routes: { "/library.js": library } },
    );
    await run("_ddm.trigger('e'); _ddm.trigger('e')");
    await fires();
    library.release();
    await fires("user", "user");
    expect(await run("[library, ...[...document.head.querySelectorAll('script')].map(({ src }) => src)]")).toEqual([
      "k/",
      `${origin}/library.js`,
    ]);
  });

  test("one that is blocked or never answers is reported, and holds up neither other tags nor the page", async () => {
    const { run, fires, faults } = await visit(
      [
        using("script", { url: "/blocked.js" }, on("e"), { id: "blocked" }),
        using("script", { url: "/silent.js", timeout: "300ms" }, on("e"), { id: "timed" }),
        using("script", { url: "/silent.js", timeout: "1h" }, on("e"), { id: "patient" }),
        tag("other", on("e")),
      ],
      { routes: { "/blocked.js": (request) => request.destroy(), "/silent.js": () => {} } },
    );
    await run("dataLayer.push({ event: 'e', eventTimeout: 100, eventCallback: () => fired.push(['callback', {}]) })");
    await soon(async () => (await faults()).sort()).toEqual([
      "blocked: Could not load /blocked.js",
      "timed: Timed out: /silent.js",
    ]);
    await fires("other", "callback");
  });

  test("is requested only with consent, and not again when consent is given again", async () => {
    const library = heldScript("window.loads = (window.loads ?? 0) + 1");
    const { run, fires } = await visit(
      [
        using("script", { url: "/library.js" }, [INSTANTLY, on("e")], { consent: ["ads"] }),
        tag("user", on("e"), { after: ["script"], consent: ["ads"], show: "{{data.n}}" }),
      ],
      { routes: { "/library.js": library } },
    );
    await run("dataLayer.push({ event: 'e', n: 'withdrawn' })");
    await fires();
    expect(library.requests).toBe(0);
    await run("_ddm.consent({ ads: true }); _ddm.consent({ ads: false })");
    library.release();
    await soon(() => run("window.loads")).toBe(1);
    await fires();
    await run("_ddm.consent({ ads: true }); dataLayer.push({ event: 'e', n: 'granted' })");
    await fires("user:granted");
    expect([library.requests, await run("loads")]).toEqual([1, 1]);
  });

  test.each(["{{data.x}}", "https://{{data.x}}/a.js", "https://cdn.test{{data.x}}", "/{{data.x}}", "//a.{{query.x}}/"])(
    "a visitor cannot choose its host with %s",
    (url) => {
      expect(() => stage([using("script", { url })])).toThrow("would let a visitor's data choose the host");
    },
  );
});
