import type { Context } from "hono";
import { proxy } from "hono/proxy";
import { snippetFor } from "../../build/snippet.js";
import { VENDORS } from "../../definitions/index.js";
import type { Manifest } from "../../manifest/types.js";
import type { Settings, Visit } from "../preview/protocol.js";
import { type App, asset, localApp, SCRIPT } from "./local.js";
import type { Workspace } from "./workspace.js";

const OWN = "/__tagwright";
const CONTAINER = `${OWN}/container.js`;
/** A script element that loads a release's container, from any host. */
const SITES_CONTAINER = /<script\b[^>]*\bsrc=["']?(?:[^"'\s>]*\/)?container(?:\.[0-9a-f]+)?\.js\b[^>]*>/gi;

/** Tags run here as they would on a site, but nothing that they send leaves this machine. */
const KEEP_LOCAL = "default-src 'unsafe-inline' 'unsafe-eval' data: blob: http://127.0.0.1:* http://localhost:*";

const testPage = (head: string, isSending: boolean): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Test page</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; font: 13px/1.5 Inter, system-ui, sans-serif; }
  body { margin: 12px 16px; color: light-dark(#565b69, #a7acba); background: light-dark(#fff, #17181d); }
  h1 { margin: 0; font-size: 13px; color: light-dark(#1b1d24, #eceef3); }
  p { margin: 0; }
</style>
${head}
<main><h1>Test page</h1><p>${isSending ? "Tags run here, and really send." : "Tags run here. No vendor hears of it."}</p><div id="stand-ins"></div></main>
</html>`;

/** A site's page with our container in place of its own, or with our snippet if it has none. */
function withContainer(html: string, driver: string, snippet: string): string {
  const swapped = html.replace(SITES_CONTAINER, `<script async src="${CONTAINER}">`);
  const added = driver + (swapped === html ? snippet : "");
  const start = /<head\b[^>]*>/i.exec(swapped) ?? /<!doctype[^>]*>|^/i.exec(swapped);
  const position = start ? start.index + start[0].length : 0;
  return swapped.slice(0, position) + added + swapped.slice(position);
}

/** A stream that either side breaks off, as when a page with an event stream is left, simply ends. */
function untilBroken(body: ReadableStream): ReadableStream {
  const { readable, writable } = new TransformStream();
  body.pipeTo(writable, { preventAbort: true }).catch(() => writable.close().catch(() => {}));
  return readable;
}

async function fromSite(c: Context, site: string, change: (html: string) => string): Promise<Response> {
  const own = new URL(c.req.url);
  const headers = new Headers(c.req.raw.headers);
  for (const name of ["host", "if-none-match", "if-modified-since"]) headers.delete(name);
  for (const name of ["origin", "referer"]) {
    if (headers.has(name)) headers.set(name, String(headers.get(name)).replace(own.origin, site));
  }
  const response = await proxy(site + own.pathname + own.search, { raw: c.req.raw, headers, redirect: "manual" }).catch(
    () => undefined,
  );
  if (!response) return c.text(`${site} does not answer. Start it, and reload the preview.`, 502);

  const answer = new Headers(response.headers);
  for (const name of ["content-security-policy", "x-frame-options", "set-cookie"]) answer.delete(name);
  for (const cookie of response.headers.getSetCookie())
    answer.append("set-cookie", cookie.replace(/; *domain=[^;]*/i, ""));
  const location = answer.get("location");
  if (location?.startsWith(`${site}/`)) answer.set("location", location.slice(site.length));
  answer.set("cache-control", "no-store");
  const isPage = response.body && answer.get("content-type")?.includes("text/html");
  if (isPage) answer.delete("content-length");
  // Latin-1 carries every byte through, whatever the page's own encoding is.
  const page = isPage && Buffer.from(change(Buffer.from(await response.arrayBuffer()).toString("latin1")), "latin1");
  return new Response(page || (response.body && untilBroken(response.body)), {
    status: response.status,
    headers: answer,
  });
}

/**
 * The page in the studio's frame: the analyst's site if one was named, or else a test page at every path.
 * It has an origin of its own, because tags run other people's code, which must not be able to save the manifest.
 */
export function previewApp(workspace: Workspace, studioUrl: () => string, visit: Visit, site?: string): App {
  const app = localApp();
  app.get(`${OWN}/driver.js`, async (c) => c.body(await asset("driver.js"), 200, SCRIPT));
  app.all("*", (c) => {
    const { path } = c.req;
    if (/\/container(\.[0-9a-f]+)?\.js$/.test(path) && (site || path === CONTAINER)) {
      return c.body(workspace.preview?.code ?? "", 200, SCRIPT);
    }
    if (path === `${OWN}/${workspace.preview?.file}.map`) return c.body(workspace.preview?.map ?? "");
    const saved: Manifest = workspace.saved.good?.loaded.manifest ?? { tags: [] };
    const { isSending, origin = site ?? new URL(c.req.url).origin } = visit;
    const array = visit.array ?? saved.dataLayer?.array ?? "dataLayer";
    const snippet = snippetFor({ ...saved, dataLayer: { ...saved.dataLayer, array } }, CONTAINER);
    const driver = (): string => {
      const hits = VENDORS.flatMap((vendor) => vendor.hits ?? []);
      const settings: Settings = {
        studio: studioUrl(),
        site,
        origin,
        isSending,
        array,
        hits,
        first: visit.first.splice(0),
      };
      return `<script src="${OWN}/driver.js" data-settings="${encodeURIComponent(JSON.stringify(settings))}"></script>`;
    };
    if (site) return fromSite(c, site, (html) => withContainer(html, driver(), snippet));
    if (!c.req.header("accept")?.includes("text/html")) return c.body(null, 204);
    const page = testPage(driver() + snippet, isSending);
    return c.html(page, 200, isSending ? {} : { "content-security-policy": KEEP_LOCAL });
  });
  return app;
}
