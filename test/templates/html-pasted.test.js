import { expect, test } from "vitest";
import { renderPage } from "../support/server.js";
import { INSTANTLY, on, tag } from "../support/stage.js";
import { heldScript, STRICT_POLICY, soon, visit } from "../support/visit.js";

const html = (id, markup, triggers = on("e")) => tag(id, triggers, { template: "html", params: { html: markup } });
const NOTE = "window.note = (text) => void fired.push([text, {}]);";
const gone = (_, response) => response.writeHead(404).end();

test.each([
  ["a nonce and Trusted Types", { headers: STRICT_POLICY }],
  ["no policy", { before: `${NOTE} document.querySelectorAll("script").forEach((script) => script.nonce = "")` }],
])("on… attributes run once each, as attributes do, under %s", async (_, options) => {
  const markup = `<script src="/a.js" onload="note(this.tagName + ' ' + event.type) // A comment"></script>
    <a id=link href="/away" once="no code" onclick="note(id + ' ' + event.type); return false">Link</a>
    <form onsubmit="note(city.value); return false" onfocusin="note('focus')"><input name=city value=Bonn>
      <input name=attributes><button onclick="'use strict'; note(city.name + ' {{page.path}}')">Go</button></form>
    <svg width=20 height=20><rect width=20 height=20 onclick="note(evt.type)" /></svg>`;
  const { page, run, fires } = await visit(
    [html("h", markup), html("image", `<img src="/gone" onerror="note(this.tagName)">`, on("image"))],
    { before: NOTE, routes: { "/a.js": "", "/gone": gone }, ...options },
  );
  await run("_ddm.trigger('e')");
  await fires("SCRIPT load");
  await run("_ddm.trigger('image')");
  await fires("IMG");
  for (const selector of ["a", "button", "rect"]) await page.click(selector);
  await fires("link click", "focus", "city /", "Bonn", "click");
  expect(await run("[location.pathname, link.getAttribute('once'), violations]")).toEqual(["/", "no code", []]);
});

test("a server leaves HTML with an on… attribute to the browser if the page has a nonce", async () => {
  const tags = [html("code", '<b onclick="go()">', INSTANTLY), html("text", '<b title="a onclick=b">', INSTANTLY)];
  expect((await renderPage({ id: 1, tags }, { nonce: "n" })).fired).toEqual(["text"]);
  expect((await renderPage({ id: 1, tags })).fired).toEqual(["code", "text"]);
});

test("what an outside script writes stands at its place, in pieces, nested or async, and later scripts wait", async () => {
  const markup = `<div id=ad>1<script src="/outer.js"></script>6<script async src="/async.js"></script>8</div>
    <script>note(ad.innerText.slice(0, 6))</script>`;
  const { run, fires, faults } = await visit([html("h", markup)], {
    html: "<p id=site>Site</p>",
    before: NOTE,
    routes: {
      "/outer.js": `document.open(); document.write("<i id=early></i>"); early.textContent = 2;
        document.write("<b>"); document.write(3, "</b><scr"); document.write("ipt src='/inner.js'></script>5"); document.close()`,
      "/inner.js": "document.currentScript.remove(); document.write('<u>4</u>')",
      "/async.js": "document.writeln('<s>7</s><script>window.isLast = true</script>')",
    },
  });
  await run("_ddm.trigger('e')");
  await fires("123456");
  await soon(() => run("window.isLast")).toBe(true);
  expect(await run("[ad.innerText, ad.querySelector('b').innerText, site.innerText]")).toEqual([
    "1234567 8",
    "3",
    "Site",
  ]);
  expect([await run("Object.hasOwn(document, 'write')"), await faults()]).toEqual([false, []]);
});

test("the page's own writes reach it while a tag's script is on its way", async () => {
  const ad = heldScript("document.write('<b>Ad</b>')");
  const source = `<body><div id=slot></div><script src="/container.js"></script>
    <script>document.write("<p>Si")</script><script src="/own.js"></script>`;
  const { page, run, origin } = await visit(
    [tag("h", INSTANTLY, { template: "html", params: { html: '<script src="/ad.js"></script>', into: "#slot" } })],
    {
      path: null,
      routes: {
        "/": (_, response) => response.setHeader("content-type", "text/html").end(source),
        "/own.js": "document.write('te</p>')",
        "/ad.js": ad,
      },
    },
  );
  await page.goto(origin, { waitUntil: "domcontentloaded" });
  expect(await run("document.querySelector('p').innerText")).toBe("Site");
  ad.release();
  await soon(() => run("slot.innerText")).toBe("Ad");
});

test("a hidden frame or image loads each address that a script gives it, and a frame can be opened out", async () => {
  const markup = `<iframe id=frame src="/hit/1" width=0 height=0></iframe><img id=image src="/hit/2" hidden>`;
  const { run, urls } = await visit([html("h", markup, INSTANTLY)]);
  await soon(() => run("frame.loading + image.loading")).toBe("lazylazy");
  await run("frame.src = '/hit/3'; image.src = '/hit/4'");
  await soon(() => urls().sort()).toEqual(["/hit/1", "/hit/2", "/hit/3", "/hit/4"]);
  await soon(() => run("frame.hidden")).toBe(true);
  await run("frame.style.cssText = 'width: 200px; height: 100px'");
  await soon(() => run("frame.clientWidth")).toBe(200);
});
