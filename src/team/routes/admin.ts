import { z } from "zod";
import { paging } from "../lists.js";
import { auditLog } from "../people/audit.js";
import {
  changePerson,
  email,
  invite,
  listPeople,
  passwordLink,
  personName,
  personWithId,
  removePerson,
  role,
} from "../people/people.js";
import { revokeToken, tokensOf } from "../people/secrets.js";
import { STATUSES } from "../protocol.js";
import { refuse } from "../refusal.js";
import { joinLink, type Team } from "../team.js";
import { bodyOf, paramOf, parsed, type Router } from "./router.js";

const status = z.enum(STATUSES);
const PERSON = "/v1/admin/users/:id";

/** People, and the log. */
export function addAdminRoutes(router: Router, { store, url }: Team): void {
  const linkFor = (secret: string, expires: number) => ({
    link: joinLink(url, secret),
    expiresAt: new Date(expires).toISOString(),
  });

  router.add("GET", "/v1/admin/users", "admin", (c) => {
    const query = parsed(paging.extend({ role: role.optional(), status: status.optional() }), c.req.query());
    return c.json(listPeople(store, query, query));
  });
  router.add("POST", "/v1/admin/users", "admin", async (c, by) => {
    const [person, ...link] = invite(store, by, bodyOf(c, z.object({ email, name: personName.optional(), role })));
    return c.json({ ...person, ...linkFor(...link) }, 201);
  });
  router.add("GET", PERSON, "admin", (c) => c.json(personWithId(store, paramOf(c, "id"))));
  router.add("PUT", PERSON, "admin", async (c, by) => {
    const changes = bodyOf(c, z.object({ name: personName, role, status, email }).partial());
    const { id, email: known } = personWithId(store, paramOf(c, "id"));
    if ((changes.email ?? known) !== known)
      refuse(400, "An address cannot be changed, since commits bear it. Invite the new one.");
    return c.json(changePerson(store, by, id, changes));
  });
  router.add("DELETE", PERSON, "admin", (c, by) => {
    removePerson(store, by, paramOf(c, "id"));
    return c.body(null, 204);
  });
  router.add("POST", `${PERSON}/link`, "admin", (c, by) =>
    c.json(linkFor(...store.transaction(() => passwordLink(store, by, personWithId(store, paramOf(c, "id"))))), 201),
  );
  router.add("GET", `${PERSON}/tokens`, "admin", (c) =>
    c.json({ data: tokensOf(store, personWithId(store, paramOf(c, "id")).id) }),
  );
  router.add("DELETE", `${PERSON}/tokens/:token`, "admin", (c, by) => {
    const holder = personWithId(store, paramOf(c, "id"));
    if (holder.role === "owner" && by.id !== holder.id) refuse(403, "Only the owner can revoke the owner's tokens.");
    return revokeToken(store, by, holder, paramOf(c, "token"))
      ? c.body(null, 204)
      : refuse(404, "They have no such token.");
  });
  router.add("GET", "/v1/admin/audit", "admin", (c) => c.json(auditLog(store, parsed(paging, c.req.query()))));
}
