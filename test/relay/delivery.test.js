import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { freePort, hook, openRelay, receiver, relayOf, skipAhead, soon } from "../support/relay.js";

const ids = (count) => Array.from({ length: count }, (_, id) => ({ id: `${id}` }));
const sorted = (bodies) => bodies.toSorted((a, b) => a.id - b.id);

test("delivers everything after an outage, and spares the vendor during it", async () => {
  const vendor = await receiver(() => 503);
  const { send, metrics } = await relayOf({ tags: [hook(vendor.url)] });
  await send(...ids(400));
  await soon(metrics).toMatch(/deliveries_total\{tag="hook",outcome="retried"\} \d\d/);
  vendor.answer = undefined;
  await soon(() => sorted(vendor.bodies())).toEqual(ids(400));
  expect(vendor.requests.length).toBeLessThan(800);
  await soon(metrics).toContain('tagwright_deliveries_waiting{tag="hook"} 0');
});

test("tries again when the vendor cannot be reached, or hangs up", async () => {
  const port = await freePort();
  const { send, logs } = await relayOf({ tags: [hook(`http://127.0.0.1:${port}/`)] });
  await send({ id: "e1" });
  await soon(() => logs).toContainEqual(expect.objectContaining({ cause: "ECONNREFUSED" }));
  const keys = [];
  const server = createServer((request, response) => {
    if (keys.push(request.headers["idempotency-key"]) === 1) request.destroy();
    else response.end();
  }).listen(port, "127.0.0.1");
  onTestFinished(() => void server.close());
  await soon(() => keys).toEqual(["e1", "e1"]);
});

test("waits for as long as Retry-After says", async () => {
  const vendor = await receiver(() => [429, { "retry-after": "600" }]);
  const other = await receiver(() => (other.requests.length < 3 ? 500 : 200));
  const { send } = await relayOf({ tags: [hook(vendor.url), hook(other.url, {}, { id: "clock" })] });
  await send({ id: "0" });
  await soon(other.bodies).toHaveLength(1);
  expect(vendor.requests).toHaveLength(1);
  vendor.answer = undefined;
  skipAhead(600_000);
  await soon(vendor.bodies).toEqual(ids(1));
});

test("a vendor that never answers delays no other, and its events outlive a stop", async () => {
  const [slow, fast] = [await receiver(() => new Promise(() => {})), await receiver()];
  const relay = await relayOf({ tags: [hook(slow.url, undefined, { id: "slow" }), hook(fast.url)] });
  await relay.send(...ids(200));
  await soon(() => sorted(fast.bodies())).toEqual(ids(200));
  expect(relay.logs).toEqual([]);
  await relay.close(0);
  expect(await relay.send({})).toMatchObject({ status: 503, error: "unavailable" });
  expect((await relay.get("/healthz")).status).toBe(503);

  slow.answer = undefined;
  await openRelay(relay.folder);
  skipAhead(10_000);
  await soon(() => sorted(slow.bodies())).toEqual(ids(200));
});

test("an event that is refused becomes a dead letter, which a mended release delivers", async () => {
  const vendor = await receiver(({ url, body }) =>
    url === "/old" && body.id === "1" ? [400, {}, "bad\ntoken s3cr3t"] : 200,
  );
  const body = { id: "{{event.id}}", token: "{{secret.TOKEN}}" };
  const env = { TOKEN: "s3cr3t" };
  const relay = await relayOf({ tags: [hook(`${vendor.url}/old`, body)] }, { env });
  await relay.send(...ids(3));
  await relay.close(30_000);
  expect(await relay.deadLetters()).toMatchObject([
    { tag: "hook", reason: "HTTP 400: bad token {{secret.TOKEN}}", event: { name: "buy", id: "1" } },
  ]);
  expect(JSON.stringify(relay.logs)).not.toMatch(/bad|s3cr3t/);

  await relay.folder.rebuild({ tags: [hook(`${vendor.url}/new`)] });
  const mended = await openRelay(relay.folder);
  expect(await mended.metrics()).toContain('tagwright_dead_letters{tag="hook"} 1');
  expect(await mended.deadLetters("retry")).toEqual([{ count: 1 }]);
  await soon(() => vendor.requests.slice(3)).toMatchObject([{ url: "/new", body: { id: "1" } }]);
  expect(await mended.deadLetters()).toEqual([]);
});

test("follows no redirect, and gives up on what can never be sent", async () => {
  const vendor = await receiver(() => [307, { location: "/elsewhere" }]);
  const tags = [hook(`${vendor.url}/{{event.data.path}}`), hook("{{secret.URL}}", {}, { id: "unset" })];
  const relay = await relayOf({ tags }, { env: { URL: "not an address" } });
  await relay.send({ data: { path: "in" } }, { data: { path: ".." } });
  await relay.close(30_000);
  expect((await relay.deadLetters()).map(({ reason }) => reason).sort()).toEqual([
    "ERR_INVALID_URL",
    "ERR_INVALID_URL",
    "HTTP 307",
    'not sent: Refused ".." in the path of an address',
  ]);
  expect(vendor.requests.map(({ url }) => url)).toEqual(["/in"]);
});

test("gives up on a delivery after 7 days", async () => {
  const vendor = await receiver(() => 500);
  const { send, deadLetters } = await relayOf({ tags: [hook(vendor.url)] });
  await send({});
  skipAhead(7 * 864e5);
  await soon(deadLetters).toMatchObject([{ reason: "gave up after HTTP 500" }]);
});
