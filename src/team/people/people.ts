import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { Store } from "../database.js";
import { type Paging, pageOf } from "../lists.js";
import { type List, type Person, ROLES, type Role } from "../protocol.js";
import { refuse } from "../refusal.js";
import { audit } from "./audit.js";
import { addLink, addToken } from "./secrets.js";

/** Who is in the team, and the rules for changing that. */

export const email = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .regex(/^[^\s@<>\p{Cc}]+@[^\s@<>\p{Cc}]+$/u, "Write an e-mail address.");
export const role = z.enum(ROLES);
export const personName = z
  .string()
  .trim()
  .min(1)
  .max(200)
  .regex(/^\P{Cc}*$/u, "Write it on one line.");

const PERSON = "json_object('id', id, 'email', email, 'name', name, 'role', role, 'status', status)";

export const personBy = (store: Store, key: "id" | "email" | "role", value = ""): Person | undefined =>
  store.items<Person>(`SELECT ${PERSON} AS item FROM user WHERE ${key} = ?`, value)[0];

export const personWithId = (store: Store, id: string): Person =>
  personBy(store, "id", id) ?? refuse(404, "There is no such person.");

export const listPeople = (store: Store, { role, status }: Partial<Person>, paging: Paging): List<Person> =>
  pageOf(
    store,
    {
      table: "user",
      item: PERSON,
      where: "role = ifnull(?, role) AND status = ifnull(?, status)",
      values: [role ?? null, status ?? null],
    },
    paging,
  );

export const isOnlyApprover = (store: Store, { id }: Person): boolean =>
  !store.value("SELECT count(*) FROM user WHERE role IN ('owner', 'admin') AND status = 'active' AND id != ?", id);

export function addPerson(store: Store, given: Omit<Person, "id" | "name"> & { name?: string }): Person {
  const { email, name = email.replace(/@.*/, ""), role, status } = given;
  if (personBy(store, "email", email)) refuse(409, `${email} is in the team already.`);
  if (role === "owner" && personBy(store, "role", "owner"))
    refuse(409, "There is an owner already, who can hand that over.");
  const [id, now] = [randomUUID(), new Date().toISOString()];
  store.run(
    "INSERT INTO user (id, email, name, role, status, createdAt, updatedAt) VALUES (?, ?, ?, ?, ?, ?, ?)",
    id,
    email,
    name,
    role,
    status,
    now,
    now,
  );
  if (role === "owner") store.run("DELETE FROM link WHERE kind = 'owner'");
  return { id, email, name, role, status };
}

export const setStatus = (store: Store, id: string, status: Person["status"]): void =>
  void store.run("UPDATE user SET status = ? WHERE id = ?", status, id);

/** Ends a person's sessions and tokens, and the links that are theirs. */
export function endAccess(store: Store, id: string): void {
  store.run("DELETE FROM session WHERE userId = ?", id);
  for (const table of ["token", "link"]) store.run(`DELETE FROM ${table} WHERE person = ?`, id);
}

/** A link with which a person chooses a password. It takes the place of their last one. */
export function passwordLink(store: Store, by: Person, person: Person): [secret: string, expires: number] {
  if (person.role === "owner" && by.id !== person.id) refuse(403, "Only the owner can reset the owner's password.");
  if (person.status === "disabled") refuse(409, `${person.email} is disabled. Enable them first.`);
  const kind = person.status === "invited" ? "invitation" : "reset";
  store.run("DELETE FROM link WHERE person = ? AND kind IN ('invitation', 'reset')", person.id);
  audit(store, by, kind === "reset" ? "password.link" : "person.invite", { email: person.email, role: person.role });
  return addLink(store, { kind, person: person.id });
}

export function invite(
  store: Store,
  by: Person,
  given: { email: string; name?: string; role: Role },
): [Person, secret: string, expires: number] {
  if (given.role === "owner") refuse(403, "There is one owner. Invite an admin, to whom the owner can then hand over.");
  return store.transaction(() => {
    const person = addPerson(store, { ...given, status: "invited" });
    return [person, ...passwordLink(store, by, person)];
  });
}

function changeRole(store: Store, by: Person, person: Person, role: Role): void {
  if (by.id === person.id) refuse(403, "Nobody can change their own role. Ask another admin.");
  if (role === "owner") {
    if (by.role !== "owner") refuse(403, "Only the owner can hand over ownership.");
    if (person.status !== "active") refuse(409, `${person.email} must be active to become the owner.`);
    store.run("UPDATE user SET role = 'admin' WHERE id = ?", by.id);
    audit(store, by, "person.role", { email: by.email, from: "owner", to: "admin" });
    // Another admin may hold a link to this account.
    store.run("DELETE FROM link WHERE person = ? AND kind = 'reset'", person.id);
  }
  store.run("UPDATE user SET role = ? WHERE id = ?", role, person.id);
  audit(store, by, "person.role", { email: person.email, from: person.role, to: role });
}

function changeStatus(store: Store, by: Person, person: Person, status: Person["status"]): void {
  if (by.id === person.id || person.role === "owner") refuse(403, "Nobody can disable themselves, or the owner.");
  if (status === "invited") refuse(400, `"status" can become "active" or "disabled".`);
  if (status === "disabled") endAccess(store, person.id);
  setStatus(store, person.id, status);
  audit(store, by, status === "disabled" ? "person.disable" : "person.enable", { email: person.email });
}

export const changePerson = (store: Store, by: Person, id: string, changes: Partial<Person>): Person =>
  store.transaction(() => {
    const person = personWithId(store, id);
    const { name = person.name, role = person.role, status = person.status } = changes;
    if (person.role === "owner" && by.id !== id) refuse(403, "Only the owner can change the owner.");
    if (role !== person.role) changeRole(store, by, person, role);
    if (status !== person.status) changeStatus(store, by, { ...person, role }, status);
    if (name !== person.name) {
      store.run("UPDATE user SET name = ? WHERE id = ?", name, id);
      audit(store, by, "person.rename", { email: person.email, from: person.name, to: name });
    }
    return personWithId(store, id);
  });

export const removePerson = (store: Store, by: Person, id: string): void =>
  store.transaction(() => {
    const { role, email } = personWithId(store, id);
    if (role === "owner") refuse(403, "The owner cannot be removed. Hand over ownership first.");
    store.run("DELETE FROM user WHERE id = ?", id);
    audit(store, by, "person.remove", { email });
  });

/** For the command line. A person who is there already keeps their role. */
export const tokenFor = (store: Store, email: string, role?: Role): [Person, token: string] =>
  store.transaction(() => {
    let person = personBy(store, "email", email);
    if (!person) {
      person = addPerson(store, { email, role: role ?? refuse(400, `${email} is new. Add --role.`), status: "active" });
      audit(store, person, "person.add", { email, role, from: "the command line" });
    }
    if (person.status === "disabled") refuse(409, `${email} is disabled. An admin must enable them first.`);
    setStatus(store, person.id, "active");
    return [person, addToken(store, person, "From the command line").token];
  });
