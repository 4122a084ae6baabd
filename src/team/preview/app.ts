import { type Context, Hono } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { OWN, showPreview } from "../../studio/server/preview.js";
import { findLink } from "../people/secrets.js";
import { COOKIE_PREFIX } from "../people/sign-in.js";
import type { Team } from "../team.js";

/** The preview's own origin. Editors' code runs there, so it has none of the server's routes and knows no session. */

const ENTER = `${OWN}/enter`;

/** The page adds the path to open. */
export const entryTo = (previewUrl: string, key: string): string => `${previewUrl}${ENTER}?key=${key}&to=`;

/** A browser keeps cookies by host and not by port, so the server's own may come here, and could be set from here. */
const isOwnCookie = (cookie: string): boolean => cookie.toLowerCase().includes(COOKIE_PREFIX);

/** These would tell a site of the proxy in front of us, or have the site's own proxy ask for something else. */
const NOT_SENT = /^(x-forwarded-|x-original-|x-rewrite-|x-real-ip$|x-auth-request-|forwarded$|proxy-)/;
/** These would hold for the preview's whole host, or let other origins read from it. */
const NOT_PASSED_ON = /^(clear-site-data|strict-transport-security|alt-svc|nel|report-to|refresh|access-control-.*)$/;

const ENDED = "This preview has ended, or the browser does not keep its cookie. Reload it in the studio.";

function headersForSite(sent: Headers): Headers {
  const headers = new Headers([...sent].filter(([name]) => name !== "cookie" && !NOT_SENT.test(name)));
  const cookies = (sent.get("cookie") ?? "").split(/; */).filter((cookie) => cookie && !isOwnCookie(cookie));
  if (cookies.length) headers.set("cookie", cookies.join("; "));
  if (/^Bearer +tw_/i.test(headers.get("authorization") ?? "")) headers.delete("authorization");
  if (headers.get("referer")?.includes(ENTER)) headers.delete("referer");
  return headers;
}

function headersForBrowser(answered: Headers): Headers {
  const isPassedOn = ([name, value]: [string, string]): boolean =>
    name === "set-cookie" ? !isOwnCookie(value) : !NOT_PASSED_ON.test(name);
  return new Headers([...answered].filter(isPassedOn));
}

export function previewApp({ url, previewUrl, store, workspaces, seats, sites }: Team): Hono {
  const isSecure = previewUrl.startsWith("https:");
  const cookie = `${isSecure ? "__Host-" : ""}${COOKIE_PREFIX}-preview`;
  const app = new Hono();

  app.use(async (c, next) => {
    await next();
    c.header("cache-control", "no-store");
    c.header("content-security-policy", `frame-ancestors 'self' ${url}`, { append: true });
    // A page of another site could otherwise load the draft as a script.
    c.header("cross-origin-resource-policy", "same-origin");
  });

  app.get(ENTER, (c) => {
    const { key = "", to = "" } = c.req.query();
    if (!findLink(store, key, "preview")) return c.text(ENDED, 401);
    // Under https the studio may be on another site, whose frames get only such cookies.
    const inFrames = isSecure ? ({ secure: true, sameSite: "None", partitioned: true } as const) : {};
    setCookie(c, cookie, key, { httpOnly: true, path: "/", sameSite: "Lax", ...inFrames });
    const target = URL.parse(previewUrl + (to.startsWith("/") ? to : "/"));
    return c.redirect(target?.href ?? previewUrl);
  });

  const show = async (c: Context): Promise<Response> => {
    const { person, workspace } = findLink(store, getCookie(c, cookie) ?? "", "preview") ?? {};
    if (!person || !workspace) return c.text(ENDED, 401);
    const { origin = previewUrl, accept = "", "service-worker": worker } = c.req.header();
    // A service worker would outlast this draft, and answer for everyone's next one.
    if (worker) return c.text("The preview has no service workers.", 403);
    if (origin !== previewUrl && !["GET", "HEAD"].includes(c.req.method))
      return c.text("Only the preview's own pages may do that.", 403);

    const { visit, container, array } = seats.of(person, workspaces.record(workspace));
    const [site, headers] = [sites.chosenBy({ id: person }), headersForSite(c.req.raw.headers)];
    const answer = await showPreview(c, { studio: url, site, visit, container, array, origin: previewUrl, headers });
    const location = answer.headers.get("location");
    const next = location !== null && answer.status >= 300 ? URL.parse(location, previewUrl)?.origin : previewUrl;
    if (next !== previewUrl && accept.includes("text/html")) {
      await answer.body?.cancel();
      return c.text(
        `${site} sends this page on to ${next}. To preview that site, an admin lists it and you choose it.`,
        502,
      );
    }
    return new Response(answer.body, { status: answer.status, headers: headersForBrowser(answer.headers) });
  };
  return app.all("*", show);
}
