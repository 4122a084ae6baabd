import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { asset } from "../../studio/server/local.js";
import { documentOf } from "../../studio/server/page.js";
import { SCREEN_PATHS, workspacePath } from "../addresses.js";
import type { Team } from "../team.js";
import type { Request, Router } from "./router.js";

const PAGE = documentOf("Tagwright", "/assets/team");
const TYPES = { "team.js": "text/javascript; charset=utf-8", "team.css": "text/css; charset=utf-8" };

/** The code editor and the inspector write their own style elements. A style can load nothing, since no source is allowed for it. */
const policyWith = (frames: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src data:",
    "connect-src 'self'",
    `frame-src ${frames}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");

async function packed(name: string) {
  const text = await asset(name);
  const etag = `W/"${createHash("sha256").update(text).digest("base64url")}"`;
  return { text, etag, zipped: new Uint8Array(await promisify(gzip)(text)) };
}

/** The document that all pages share, and its script and styles. None of them holds anything of the team's. */
export function addPageRoutes(router: Router, { url, previewUrl }: Team): void {
  const page = (c: Request): Response | Promise<Response> => {
    const { host, "x-forwarded-host": forwarded = host } = c.req.header();
    const { pathname, search, searchParams } = new URL(c.req.url);
    const isElsewhere = forwarded?.split(",")[0]?.trim().toLowerCase() !== new URL(url).host;
    // Cookies and writes count at one origin only. Behind a proxy that hides the host name, `moved` ends the circle.
    if (isElsewhere && !searchParams.has("moved"))
      return c.redirect(`${url}${pathname}${search ? `${search}&` : "?"}moved`);
    return c.html(PAGE, 200, { "content-security-policy": policyWith(previewUrl) });
  };
  for (const path of ["/sign-in", "/join", ...SCREEN_PATHS, workspacePath(":name")])
    router.add("GET", path, "public", page);

  for (const [name, type] of Object.entries(TYPES)) {
    let file: ReturnType<typeof packed> | undefined;
    router.add("GET", `/assets/${name}`, "public", async (c) => {
      file ??= packed(name);
      const { text, etag, zipped } = await file;
      const headers = { "content-type": type, "cache-control": "no-cache", vary: "accept-encoding", etag };
      if (c.req.header("if-none-match") === etag) return c.body(null, 304, headers);
      const takesGzip = /\bgzip\b/.test(c.req.header("accept-encoding") ?? "");
      return takesGzip ? c.body(zipped, 200, { ...headers, "content-encoding": "gzip" }) : c.body(text, 200, headers);
    });
  }
}
