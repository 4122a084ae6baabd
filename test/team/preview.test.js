import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { clientOf, manifestOf, pixel, sharedTeam } from "../support/team.js";

const SLOW = { timeout: 180_000 };
const AT = "/v1/workspaces/w";
const team = sharedTeam({ "manifest.yaml": manifestOf([pixel("live")]) });
const received = [];
const shop = createServer(({ url, headers }, response) => {
  received.push({ url, ...headers });
  const { to } = Object.fromEntries(new URLSearchParams(url.split("?")[1]));
  response.writeHead(to ? 302 : 200, {
    ...(to && { location: to }),
    "content-type": "text/html",
    "clear-site-data": '"cookies"',
    "set-cookie": ["cart=1", "tagwright-team.session_token=planted", "=tagwright-team-share=planted"],
  });
  response.end("<head></head>The shop");
});
let site;
let editor;
let admin;

const cookieOf = ({ headers }) => headers.getSetCookie()[0].split(";")[0];
const atPreview = (headers) => clientOf(() => team.server.previewUrl, { accept: "text/html", ...headers });

/** Enters a person's preview, as the studio's frame does. */
async function enter(client, to = "/cart") {
  const visit = { origin: "https://shop.example", isSending: false, first: [] };
  const { enter } = await client.must("POST", `${AT}/studio/visit`, visit);
  const answer = await clientOf(() => enter).send("GET", encodeURIComponent(to));
  return { ...atPreview({ cookie: cookieOf(answer) }), location: answer.headers.get("location") };
}

beforeAll(async () => {
  await once(shop.listen(0, "127.0.0.1"), "listening");
  site = `http://127.0.0.1:${shop.address().port}`;
  await team.start();
  [editor, admin] = ["editor", "admin"].map((role) => team.as(role));
  await editor.workspace("w").create();
}, 60_000);
afterAll(() => void shop.close().closeAllConnections());

test("each person's preview shows their own draft, for as long as they have access", SLOW, async () => {
  const viewer = team.as("viewer");
  const { files, preview } = await editor.must("GET", `${AT}/studio/project`);
  expect(new URL(preview.url).origin).not.toBe(team.url);
  const build = (client, ...tags) => client.must("POST", `${AT}/studio/preview`, { edits: [{ ...files[0], tags }] });
  const good = await build(editor, pixel("drafted"));
  await build(viewer, { ...pixel("faulty"), template: "pixle" });
  expect(await build(editor, { id: "faulty" })).toMatchObject({ build: good.build });

  const [own, other] = [await enter(editor), await enter(viewer, "@elsewhere.example")];
  expect([own.location, other.location]).toEqual([`${preview.url}cart`, preview.url]);
  expect(await own.must("GET", "/cart")).toContain("Test page");
  expect(await own.must("GET", "/__tagwright/container.js")).toContain("/drafted");
  const others = await other.must("GET", "/__tagwright/container.js");
  expect([others.includes("/live"), others.includes("/drafted")]).toEqual([true, false]);

  expect((await atPreview(admin.headers).send("GET", "/v1/me")).status).toBe(401);
  expect((await clientOf(() => team.url, own.headers).send("GET", "/v1/me")).status).toBe(401);
  expect((await own.send("GET", "/__tagwright/container.js", undefined, { "service-worker": "script" })).status).toBe(
    403,
  );
  await admin.must("DELETE", `/v1/admin/users/${viewer.person.id}`);
  expect((await other.send("GET", "/__tagwright/container.js")).status).toBe(401);
});

test("the preview fetches only a listed site, which neither gets nor sets the server's cookies", SLOW, async () => {
  expect((await editor.send("POST", `${AT}/studio/site`, { site })).status).toBe(400);
  for (const bad of ["shop.example", "file:///x", `${site}/path`, team.url, team.server.previewUrl])
    expect([bad, (await admin.send("PUT", "/v1/admin/sites", { sites: [bad] })).status]).toEqual([bad, 400]);
  await admin.must("PUT", "/v1/admin/sites", { sites: [`${site}/`] });
  expect(await editor.must("GET", "/v1/sites")).toEqual({ data: [site] });
  expect((await admin.must("GET", "/v1/admin/audit")).data[0]).toMatchObject({ details: { from: [], to: [site] } });

  const page = await enter(editor);
  const cookie = `tagwright-team.session_token=secret; basket=2; ${page.headers.cookie}`;
  const answer = await page.send("GET", "//elsewhere.example/cart", undefined, { cookie, "x-forwarded-host": "x" });
  expect(answer.text).toMatch(/driver\.js.*container\.js.*The shop/s);
  expect(received).toMatchObject([{ url: "//elsewhere.example/cart", cookie: "basket=2", host: new URL(site).host }]);
  expect(received[0]).not.toHaveProperty("x-forwarded-host");
  expect([answer.headers.getSetCookie(), answer.headers.get("clear-site-data")]).toEqual([["cart=1"], null]);

  const sentOn = async (to) => {
    const { status, headers } = await page.send("GET", `/?to=${encodeURIComponent(to)}`);
    return headers.get("location") ?? status;
  };
  expect([await sentOn(`${site}/next`), await sentOn(`${site}//elsewhere.example`), await sentOn(team.url)]).toEqual([
    "/next",
    `${team.server.previewUrl}//elsewhere.example`,
    502,
  ]);

  received.length = 0;
  await editor.must("POST", `${AT}/studio/site`, { site: null });
  expect(await page.must("GET", "/")).toContain("Test page");
  await editor.must("POST", `${AT}/studio/site`, { site });
  await admin.must("PUT", "/v1/admin/sites", { sites: [] });
  expect([await page.must("GET", "/"), received]).toEqual([expect.stringContaining("Test page"), []]);
});

test("a shared link gives one browser the workspace's container, until it expires or is ended", SLOW, async () => {
  await editor.workspace("w").must("submit");
  await admin.workspace("w").must("approve");
  await admin.workspace("w").must("publish", { env: "production" });
  await editor.workspace("w").put(manifestOf([pixel("shared")]));
  const { link, expiresAt } = await editor.workspace("w").must("share", { hours: 1 });
  const [page, body] = [clientOf(() => team.url, { origin: team.url }), { link: new URL(link).hash.slice(1) }];
  expect((await team.visitor.send("GET", new URL(link).pathname)).headers.getSetCookie()).toEqual([]);
  expect(await page.must("POST", "/v1/share/about", body)).toEqual({ workspace: "w", by: "editor", expiresAt });
  expect((await page.send("POST", "/v1/share/start", body, { origin: site })).status).toBe(403);

  const started = await page.send("POST", "/v1/share/start", body);
  expect(started.headers.get("set-cookie")).toMatch(/Path=\/; HttpOnly/);
  const container = (cookie) => team.visitor.send("GET", "/c/production/container.js", undefined, cookie && { cookie });
  const [own, others] = [await container(cookieOf(started)), await container()];
  expect([own.text.includes("/shared"), own.headers.get("cache-control")]).toEqual([true, "private, no-store"]);
  expect([others.text.includes("/shared"), others.headers.get("vary")]).toEqual([false, "Accept-Encoding, Cookie"]);
  expect((await page.send("POST", "/v1/share/stop")).headers.get("set-cookie")).toMatch(/share=; Max-Age=0; Path=\/;/);

  const later = vi.spyOn(Date, "now").mockReturnValue(Date.parse(expiresAt));
  onTestFinished(() => later.mockRestore());
  expect((await container(cookieOf(started))).text).toBe(others.text);
  later.mockRestore();
  await editor.must("DELETE", `${AT}/share`);
  expect((await container(cookieOf(started))).text).toBe(others.text);
  expect((await page.send("POST", "/v1/share/about", body)).status).toBe(410);
});
