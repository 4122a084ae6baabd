import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { isAtLeast, ROLES } from "../../src/team/protocol.ts";
import { withProvider } from "../support/open-id.js";
import { clientOf, sharedTeam } from "../support/team.js";

const PASSWORD = "correct horse battery";
const team = sharedTeam({});
const startWithProvider = withProvider(team);
let owner;

const asPage = (headers) => clientOf(() => team.url, { origin: team.url, ...headers });
const cookiesOf = ({ headers }) =>
  headers
    .getSetCookie()
    .map((cookie) => cookie.split(";")[0])
    .join("; ");
const secretOf = (link) => new URL(link).hash.slice(1);
async function join(link, more) {
  const answer = await asPage().send("POST", "/v1/join", { link: secretOf(link), password: PASSWORD, ...more });
  return { ...asPage({ cookie: cookiesOf(answer) }), answer };
}
const invite = (name, role = "editor") => owner.must("POST", "/v1/admin/users", { email: `${name}@example.com`, role });
const statusOf = async (client, ...request) => (await client.send(...request)).status;
const signIn = (email, password = PASSWORD) => asPage().send("POST", "/v1/sign-in", { email, password });

beforeAll(async () => {
  await startWithProvider();
  owner = await join(team.server.ownerLink, { email: "Owner@example.com", name: "The owner" });
}, 60_000);
afterEach(() => vi.restoreAllMocks());

test("an empty folder gets a manifest, and a link that makes one owner", async () => {
  expect(team.git("show", "main:manifest.yaml")).toContain("tags: []");
  expect(await owner.must("GET", "/v1/me")).toMatchObject({
    email: "owner@example.com",
    role: "owner",
    status: "active",
  });
  expect(owner.answer.headers.get("set-cookie")).toMatch(/HttpOnly.*SameSite=Lax/i);
  expect((await join(team.server.ownerLink, { email: "second@example.com" })).answer.status).toBe(410);
  expect(() => team.tokenOf("owner", "second")).toThrow("an owner already");
});

/** The least role for each route, as the manual's table has it. Any other route fails the test. */
const LEAST = [
  [/^\w+ \/v1\/(sign-in|join|auth\/callback)/, "public"],
  [/^(GET \/c\/|POST \/c\/:env\/health$)/, "anywhere"],
  [/^POST \/v1\/share\/(about|start|stop)$/, "public"],
  [/^GET \/metrics$/, "viewer"],
  [/^POST .*\/expected$/, "editor"],
  [/^GET (?!\/v1\/)/, "public"],
  [/^\w+ \/v1\/admin\//, "admin"],
  [/^POST .*\/(approve|return|publish|rollback)$/, "admin"],
  [/^(GET \/v1\/|\w+ \/v1\/(tokens|sign-out))/, "viewer"],
  [
    /^POST \/v1\/workspaces\/:name\/studio\/(check|review|urls|open|template|preview|visit|site|relayed|test)$/,
    "viewer",
  ],
  [/^(POST|PUT|DELETE) \/v1\/workspaces/, "editor"],
];

test("every route refuses all who are not in its row of the table", async () => {
  const { routes, app } = team.server.router;
  expect(app.routes.map(({ method, path }) => `${method} ${path}`)).toEqual(
    routes.map(({ method, path }) => `${method} ${path}`),
  );
  const clients = Object.fromEntries(ROLES.map((role) => [role, team.as(role)]));
  for (const { method, path, access } of routes) {
    const [, least] = LEAST.find(([pattern]) => pattern.test(`${method} ${path}`)) ?? [];
    expect([method, path, access]).toEqual([method, path, least]);
    if (!ROLES.includes(least)) continue;
    const request = [method, path.replace(/:\w+(\{.*\})?|\*/g, "none"), method === "GET" ? undefined : {}];
    const statuses = [
      team.visitor,
      clientOf(() => team.url, { authorization: "Bearer tw_wrong", cookie: owner.headers.cookie }),
    ].map((client) => statusOf(client, ...request));
    expect([path, ...(await Promise.all(statuses))]).toEqual([path, 401, 401]);
    for (const role of ROLES) {
      const status = await statusOf(clients[role], ...request);
      expect([method, path, role, status === 403, status === 401 || status >= 500]).toEqual([
        method,
        path,
        role,
        !isAtLeast(role, least),
        false,
      ]);
    }
  }
  expect([
    await statusOf(team.visitor, "GET", "/v1/auth/get-session"),
    await statusOf(owner, "POST", "/v1/auth/sign-up/email", {}),
  ]).toEqual([401, 404]);
});

test("a write with a cookie must come from the server's own page", async () => {
  const { cookie } = owner.headers;
  for (const origin of [undefined, "null", "http://127.0.0.1:1"]) {
    const other = clientOf(() => team.url, { cookie, ...(origin && { origin }) });
    expect(await statusOf(other, "POST", "/v1/workspaces", { name: "forged" })).toBe(403);
    expect(await statusOf(other, "POST", "/v1/sign-in", { email: "owner@example.com", password: PASSWORD })).toBe(403);
  }
});

test("an invitation works once, for seven days", async () => {
  const [first, late] = [await invite("first"), await invite("late")];
  expect(first).toMatchObject({ status: "invited", role: "editor" });
  expect((await join(first.link, { password: "short" })).answer.status).toBe(400);
  expect(await (await join(first.link, { name: "<b>First</b>" })).must("GET", "/v1/me")).toMatchObject({
    name: "<b>First</b>",
    status: "active",
  });
  expect((await join(first.link)).answer.status).toBe(410);
  expect((await signIn("FIRST@example.com")).status).toBe(200);
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 7 * 86_400_000 + 1000);
  expect((await join(late.link)).answer.status).toBe(410);
});

test.each([
  ["removed", (id) => owner.must("DELETE", `/v1/admin/users/${id}`)],
  ["disabled", (id) => owner.must("PUT", `/v1/admin/users/${id}`, { status: "disabled" })],
  [
    "reset",
    async (id) => join((await owner.must("POST", `/v1/admin/users/${id}/link`)).link, { password: "another password" }),
  ],
])("a person who is %s loses their sessions, tokens and password at once", async (name, end) => {
  const { id, link, email } = await invite(name);
  const session = await join(link);
  const { token } = await session.must("POST", "/v1/tokens", { name: "CI" });
  const script = clientOf(() => team.url, { authorization: `Bearer ${token}` });
  expect(await statusOf(script, "GET", "/v1/me")).toBe(200);
  await end(id);
  expect([
    await statusOf(session, "GET", "/v1/me"),
    await statusOf(script, "GET", "/v1/me"),
    (await signIn(email)).status,
  ]).toEqual([401, 401, 401]);
});

test("a token can be revoked, and signing out ends the session", async () => {
  const session = await join((await invite("leaver")).link);
  const { id, token } = await session.must("POST", "/v1/tokens", { name: "CI" });
  expect(await statusOf(team.as("viewer"), "DELETE", `/v1/tokens/${id}`)).toBe(404);
  await session.must("DELETE", `/v1/tokens/${id}`);
  await session.must("POST", "/v1/sign-out");
  expect([
    await statusOf(session, "GET", "/v1/me"),
    await statusOf(
      clientOf(() => team.url, { authorization: `Bearer ${token}` }),
      "GET",
      "/v1/me",
    ),
  ]).toEqual([401, 401]);
});

test("sign-in is rate-limited, also against the right password", async () => {
  const { link, email } = await invite("guessed");
  await join(link);
  const guesses = await Promise.all(Array.from({ length: 7 }, (_, n) => signIn(email, `guess number ${n}`)));
  expect(guesses.map(({ status }) => status).sort()).toEqual([401, 401, 401, 401, 401, 429, 429]);
  const { status, headers } = await signIn(email);
  expect([status, Number(headers.get("retry-after")) > 0]).toEqual([429, true]);
});

/** Goes through the provider's own pages, as a browser would. */
async function throughProvider(login) {
  const jar = new Map();
  const visit = async (url, body) => {
    const headers = { cookie: [...jar].map((pair) => pair.join("=")).join("; "), origin: team.url };
    const response = await fetch(url, {
      method: body === undefined ? "GET" : "POST",
      body,
      headers,
      redirect: "manual",
    });
    for (const cookie of response.headers.getSetCookie()) jar.set(...cookie.split(";")[0].split(/=(.*)/).slice(0, 2));
    return response;
  };
  let { url } = await (await visit(`${team.url}/v1/sign-in/open-id`, "")).json();
  while (!url.startsWith(team.url) || url.includes("/callback/")) {
    let response = await visit(url);
    const prompt = response.status === 200 && /name="prompt" value="(\w+)"/.exec(await response.text())[1];
    if (prompt) response = await visit(url, new URLSearchParams({ prompt, login, password: "any" }));
    url = new URL(response.headers.get("location"), url).href;
  }
  const me = await visit(`${team.url}/v1/me`);
  return me.ok ? (await me.json()).email : new URL(url).pathname;
}

test("a real OpenID provider signs in those who were invited, and nobody else", async () => {
  const { id } = await invite("sso");
  expect(await throughProvider("unverified-sso")).toBe("/sign-in");
  expect(await throughProvider("stranger")).toBe("/sign-in");
  expect(await throughProvider("sso")).toBe("sso@example.com");
  await owner.must("PUT", `/v1/admin/users/${id}`, { status: "disabled" });
  expect(await throughProvider("sso")).toBe("/sign-in");
});

test("people are listed page by page, and by role and status", async () => {
  const all = (await owner.must("GET", "/v1/admin/users?limit=500")).data;
  const paged = [];
  for (let page = { has_more: true }; page.has_more; paged.push(...page.data)) {
    page = await owner.must("GET", `/v1/admin/users?limit=3${page.next_cursor ? `&cursor=${page.next_cursor}` : ""}`);
  }
  expect([paged, Object.keys(all[0])]).toEqual([all, ["id", "email", "name", "role", "status"]]);
  expect((await owner.must("GET", "/v1/admin/users?role=editor&status=invited")).data.map(({ name }) => name)).toEqual([
    "late",
  ]);
  expect(await statusOf(owner, "GET", "/v1/admin/users?role=king")).toBe(400);
});

test("nobody changes their own role, and only the owner hands over ownership", async () => {
  const [admin, editor] = [team.as("admin"), team.as("editor")];
  const me = await owner.must("GET", "/v1/me");
  const at = ({ id }) => `/v1/admin/users/${id}`;
  const refused = [
    [admin, "PUT", at(admin.person), { role: "viewer" }],
    [admin, "PUT", at(editor.person), { role: "owner" }],
    [admin, "PUT", at(me), { status: "disabled" }],
    [admin, "POST", `${at(me)}/link`],
    [admin, "POST", "/v1/admin/users", { email: "new@example.com", role: "owner" }],
    [admin, "DELETE", at(me)],
    [owner, "DELETE", at(me)],
    [owner, "PUT", at(me), { role: "admin" }],
  ];
  for (const request of refused) expect(await statusOf(...request)).toBe(403);
  await owner.must("PUT", at(admin.person), { role: "owner" });
  expect([(await admin.must("GET", "/v1/me")).role, (await owner.must("GET", "/v1/me")).role]).toEqual([
    "owner",
    "admin",
  ]);
  const { data } = await admin.must("GET", "/v1/admin/audit?limit=100");
  expect(data[0]).toMatchObject({
    action: "person.role",
    person: { email: me.email },
    details: { email: "admin@example.com", to: "owner" },
  });
  expect(data.map(({ action }) => action)).toEqual(
    expect.arrayContaining(["sign-in", "sign-in.refused", "person.remove", "password.reset"]),
  );
});
