import { z } from "zod";
import { SHARE_HTML, SHARE_POLICY } from "../preview/share-page.js";
import { SHARE_PAGE } from "../preview/shares.js";
import type { Team } from "../team.js";
import { bodyOf, paramOf, type Request, type Router } from "./router.js";
import { WORKSPACE } from "./workspaces.js";

const listed = z.object({ sites: z.array(z.string().max(300)).max(100) });
const lifetime = z.object({ hours: z.number().positive().max(168).default(24) });
const secretIn = (c: Request): string => bodyOf(c, z.object({ link: z.string() })).link;

/** The sites that the preview may fetch, and shared previews. */
export function addPreviewRoutes(router: Router, { workspaces, sites, shares }: Team): void {
  const nameOf = (c: Request): string => workspaces.record(paramOf(c, "name")).name;

  router.add("GET", "/v1/sites", "viewer", (c) => c.json({ data: sites.list() }));
  router.add("PUT", "/v1/admin/sites", "admin", (c, by) => {
    sites.replace(by, bodyOf(c, listed).sites);
    return c.json({ data: sites.list() });
  });

  router.add("POST", `${WORKSPACE}/share`, "editor", (c, by) =>
    c.json(shares.create(by, nameOf(c), bodyOf(c, lifetime).hours), 201),
  );
  router.add("DELETE", `${WORKSPACE}/share`, "editor", (c, by) => {
    shares.endAll(by, nameOf(c));
    return c.body(null, 204);
  });

  router.add("GET", SHARE_PAGE, "public", (c) => c.html(SHARE_HTML, 200, { "content-security-policy": SHARE_POLICY }));
  router.add("POST", "/v1/share/about", "public", (c) => {
    const { expires, ...share } = shares.about(secretIn(c));
    return c.json({ ...share, expiresAt: new Date(expires).toISOString() });
  });
  router.add("POST", "/v1/share/start", "public", (c) => {
    shares.start(c, secretIn(c));
    return c.json({});
  });
  router.add("POST", "/v1/share/stop", "public", (c) => {
    shares.stop(c);
    return c.json({});
  });
}
