import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import Database from "libsql";
import { afterAll, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { newPage, serve } from "../../support/browser.js";
import { manifestOf, sharedTeam } from "../../support/team.js";
import { browserFor } from "../../support/team-page.js";

const HOUR = 3_600_000;
const messages = [];
let slackStatus = 200;
const slack = createServer(async (request, response) => {
  const body = await json(request);
  if (slackStatus === 200) messages.push(body);
  response.writeHead(slackStatus).end();
});
const team = sharedTeam({ "manifest.yaml": manifestOf([]) }, () => ({
  alertWebhook: `http://127.0.0.1:${slack.address().port}`,
  healthRate: 10_000,
}));

/** The server's clock runs ahead by this much. */
let ahead = 0;
const realNow = Date.now;
beforeEach(() => void vi.spyOn(Date, "now").mockImplementation(() => realNow() + ahead));

let owner;
let first;
const tag = (id, trigger, name) => ({
  id,
  name,
  triggers: [trigger],
  template: "pixel",
  params: { url: `/hit/${id}?v={{event.data.value}}` },
});
const tagsWith = (event) => [
  tag("purchase", { type: "event", name: event }, "Purchase <!channel>"),
  { ...tag("page", { type: "pageView" }, "Page view"), params: { url: "/hit/page" } },
  tag("never", { type: "event", name: "never" }, "Old campaign"),
];

async function publish(name, tags) {
  const workspace = owner.workspace(name);
  await workspace.create();
  await workspace.put(manifestOf(tags, { health: { url: `${team.url}/c/production/health`, sample: 1 } }));
  for (const step of ["submit", "approve"]) await workspace.must(step);
  const { release } = await workspace.must("publish", { env: "production" });
  return { hash: release, stamp: /container\.(\w+)\.js\.map/.exec(await team.live())[1] };
}
const report = (tags, more) =>
  team.visitor.send("POST", "/c/production/health", { v: 1, release: first.stamp, loads: 1, tags, ...more });
const health = (days = 7) => owner.must("GET", `/v1/environments/production/health?days=${days}`);
const loadsOf = ({ loads }) => loads.reduce((sum, count) => sum + count);
const openAlerts = async () => (await health()).alerts.filter(({ state }) => state === "open");

beforeAll(async () => {
  await once(slack.listen(0, "127.0.0.1"), "listening");
  await team.start();
  owner = team.as("owner");
  first = await publish("first", tagsWith("purchase"));
}, 180_000);
afterAll(() => void slack.close().closeAllConnections());

/** Real page loads, on a site that pushes `event`. */
async function visit(times, event) {
  const before = loadsOf(await health());
  const origin = await serve((request, response) => {
    response.writeHead(200, { "content-type": "text/html" });
    const page = `<script src="${team.url}/c/production/container.js"></script>
      <script>dataLayer.push({ event: "${event}", value: 5 })</script>`;
    response.end(request.url.startsWith("/hit") ? "" : page);
  });
  const page = await newPage();
  for (let count = 0; count < times; count++) {
    await Promise.all([page.waitForResponse(/\/hit\/page/), page.goto(`${origin}/${count}`)]);
  }
  await page.goto("about:blank");
  await expect.poll(async () => loadsOf(await health()) - before).toBe(times);
}

/** Further page loads just like those, which would take a browser too long. */
const repeat = (times, tags, more) => Promise.all(Array.from({ length: times }, () => report(tags, more)));
const GOOD = { purchase: { fired: 1, ms: 40 }, page: { fired: 1, ms: 25 } };

test("the site renames an event, and the team sees an alert, as does its webhook", async () => {
  await visit(3, "purchase");
  expect((await health()).tags.map(({ id, totals }) => [id, totals.fired])).toEqual([
    ["purchase", 3],
    ["page", 3],
    ["never", 0],
  ]);
  for (let hour = 0; hour < 6; hour++, ahead += HOUR) await repeat(30, GOOD);
  await repeat(10, { page: GOOD.page });
  expect(await openAlerts()).toEqual([]);
  slackStatus = 500;
  await visit(12, "order_completed");
  await expect.poll(openAlerts).toMatchObject([{ tag: "purchase", kind: "stopped", after: 0 }]);
  expect((await openAlerts())[0].release).toBeUndefined();

  // A message that is not taken is sent again, and one that is taken is not.
  await expect.poll(() => team.warnings.join()).toContain("The webhook for alerts failed: it answered 500");
  slackStatus = 200;
  await expect.poll(async () => (await health()) && messages.length).toBe(1);
  expect(messages[0].text).toContain(`"Purchase &lt;!channel&gt;" has stopped`);
  expect(messages[0].text).toContain(`${team.url}/health`);

  ahead += HOUR;
  await repeat(30, GOOD);
  await expect.poll(async () => (await health()) && messages.map(({ text }) => text.split(",")[0])[1]).toBe("Over");
  expect(messages).toHaveLength(2);
}, 300_000);

test("an alert names the release that it began with, and the health screen rolls that back", async () => {
  ahead += HOUR;
  await repeat(30, GOOD);
  const second = await publish("second", tagsWith("purchsae"));
  await repeat(40, { page: GOOD.page }, { release: second.stamp });
  await expect.poll(openAlerts).toMatchObject([{ tag: "purchase", release: second.hash, rollbackTo: first.hash }]);

  const { page, open, see, press, faults, troubles } = await browserFor(team);
  await page.setExtraHTTPHeaders(owner.headers);
  await owner.workspace("third").create();
  await open("/workspaces/third");
  await page
    .getByRole("img", { name: /in 100 page loads, with an alert/ })
    .locator("canvas")
    .waitFor();
  expect(await faults("health-beside")).toEqual([]);
  await open("/health?days=1");
  await see(`with release ${second.hash}`);
  expect(await faults("health")).toEqual([]);
  await press("Purchase <!channel>");
  await page.getByRole("dialog").locator("canvas").first().waitFor();
  expect(await faults("health-tag")).toEqual([]);
  await press("Close");
  await press(`Roll back to ${first.hash}`);
  await see("is live in production again");
  expect(await team.live()).toContain(first.stamp);
  await press("This is expected");
  await see("None is open.");
  expect(troubles).toEqual([]);
}, 300_000);

test("the public route adds up only what a published release can have sent", async () => {
  const before = await health();
  const statusOf = async (...given) => (await report(...given)).status;
  expect(await statusOf(GOOD, { release: "0123456789ab" })).toBe(404);
  expect(await statusOf({ page: { fired: -1 } })).toBe(400);
  expect(await statusOf(GOOD, { loads: 1e6 })).toBe(400);
  expect(await statusOf(GOOD, { padding: "x".repeat(64_000) })).toBe(413);
  expect(await statusOf({ stranger: { fired: 1 }, purchase: { fired: 1e9, missing: { url: 7, other: 1 } } })).toBe(204);
  const after = await health();
  expect(loadsOf(after) - loadsOf(before)).toBe(1);
  expect(after.tags[0].totals.fired - before.tags[0].totals.fired).toBe(1000);
  expect(after.tags[0].missing).toEqual({ url: 7 });

  const metrics = await team.as("viewer").must("GET", "/metrics");
  expect(metrics).toContain(`tagwright_health_loads_total{env="production"} ${loadsOf(after)}`);
  expect(metrics).toContain(`tag="purchase",outcome="fired"} ${after.tags[0].totals.fired}`);
  expect(metrics).not.toMatch(/stranger|other/);
  expect((await team.visitor.send("GET", "/metrics")).status).toBe(401);
});

test("sums outlast a restart, an address is rate-limited, silent tags are listed, and 90 days are kept", async () => {
  await report(GOOD);
  const before = loadsOf(await health());
  await report(GOOD);
  await team.stop();
  await team.start({ healthRate: 0.001 });
  expect(loadsOf(await health())).toBe(before + 1);
  expect(await owner.must("GET", "/metrics")).toContain(`tagwright_health_loads_total{env="production"} 0`);
  ahead += 31 * 24 * HOUR;
  expect([(await report(GOOD)).status, (await report(GOOD)).status]).toEqual([204, 429]);
  expect((await health()).tags.flatMap(({ id, isSilent }) => (isSilent ? id : []))).toEqual(["never"]);

  ahead += 60 * 24 * HOUR;
  const database = new Database(join(team.data, "health.db"));
  const rows = async () => (await health()) && database.prepare("SELECT count(*) FROM sums").raw().get()[0];
  await expect.poll(rows).toBe(2);
  database.close();
});
