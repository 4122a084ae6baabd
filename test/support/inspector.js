import { readFileSync } from "node:fs";
import { loadManifest } from "../../src/authoring/index.ts";
import { buildContainer } from "../../src/build/container.ts";
import { withInspector } from "../../src/build/debug.ts";
import { newPage, serve } from "./browser.js";

export async function debugContainer(manifest, options) {
  const { loaded } = await loadManifest(manifest);
  return (await buildContainer(loaded, { env: "production", minify: false, observe: withInspector(loaded, options) }))
    .code;
}

const POLICY =
  "default-src 'none'; script-src 'nonce-n0nce'; style-src 'nonce-n0nce'; img-src 'self'; require-trusted-types-for 'script'; trusted-types tagwright";

/** Serves a page that loads the container at every path, under a nonce-only policy with Trusted Types. */
export const servePage = (code, { html = "", before = "" } = {}) =>
  serve((request, response) => {
    if (request.url === "/container.js")
      return response.setHeader("content-type", "text/javascript; charset=utf-8").end(code);
    if (request.url.endsWith(".js")) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": "text/html; charset=utf-8", "content-security-policy": POLICY });
    response.end(`<!doctype html><html lang="en"><title>Test</title><body><main>${html}</main><script nonce="n0nce">
      window.violations = [];
      addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));
      window.dataLayer = []; function gtag() { dataLayer.push(arguments); } ${before}</script>
      <script nonce="n0nce" src="/container.js"></script>`);
  });

/** Opens such a page. `page.warnings` lists the inspector's own faults. */
export async function inspected(code, { path = "/", context, ...content } = {}) {
  const origin = await servePage(await code, content);
  const page = await newPage(context);
  page.warnings = [];
  page.on(
    "console",
    (message) => message.text().startsWith("Tagwright inspector") && page.warnings.push(message.text()),
  );
  await page.goto(origin + path);
  return page;
}

/** Presses "Save as scenario", and gives the file's name and text. */
export async function saveVisit(page) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Save as scenario" }).click(),
  ]);
  return { name: download.suggestedFilename(), yaml: readFileSync(await download.path(), "utf8") };
}
