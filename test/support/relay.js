import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { unzipSync } from "fflate";
import { Redis } from "ioredis";
import { expect, onTestFinished, vi } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { relayFiles } from "../../src/build/relay-module.ts";
import { runCommand } from "../../src/relay/commands.ts";
import { createRelay } from "../../src/relay/index.ts";
import { findProgram } from "./programs.mjs";
import { CLI, project, ROOT } from "./project.js";

export const SHOP = "https://www.shop.example";
export const BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";

/** Waits for what should happen, also on a busy machine. */
export const soon = (read) => expect.poll(read, { timeout: 40_000, interval: 20 });

/** Moves the clock by which deliveries come due, and leaves timers alone. */
export function skipAhead(time) {
  const { now } = Date;
  vi.spyOn(Date, "now").mockImplementation(() => now() + time);
}

/** All bytes of all files in a folder, as someone who has the disk would read them. */
export function bytesIn(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const read = ({ parentPath, name }) => {
    try {
      return readFileSync(join(parentPath, name), "latin1");
    } catch {
      // It was renamed or deleted since the listing.
      return "";
    }
  };
  return files.map(read).join("");
}

/**
 * A project with what the first release of Tagwright wrote: a `release` with the tags `hook` (on `buy`) and `own` (on
 * `join`, a handler that exits if `data.exits`), which send to the secret `HOOK`; and its queue, as the folder `data` and
 * as Redis's `appendonly.aof`. Each queue has delivered `done-0` to `done-19`, holds `wait-1` and `wait-2`, and has
 * given up on `dead-1`. An event's `data.email` is its id at example.com.
 */
export const versionOne = () => project(unzipSync(readFileSync(join(ROOT, "test/relay/fixtures/version-1.zip"))));

export const on = (name, where) => [{ type: "event", name, where }];

/** A relay tag that sends `body` to `url` on the event `buy`. */
export const hook = (url, body = { id: "{{event.id}}" }, tag = {}) => ({
  id: "hook",
  runOn: "relay",
  triggers: on("buy"),
  template: "webhook",
  params: { url, body },
  ...tag,
});

/**
 * A vendor on loopback. `requests` lists all that it got, as `{ url, method, headers, text, body, status }`.
 * `answer(request)` gives a status, `[status, headers, text]` or a promise of one; nothing means 200.
 */
export async function receiver(answer) {
  const vendor = { answer, requests: [] };
  const server = createServer(async (incoming, response) => {
    const { url, method, headers } = incoming;
    const written = await text(incoming).catch(() => undefined);
    if (written === undefined) return;
    const request = { url, method, headers, text: written, body: written ? JSON.parse(written) : undefined };
    vendor.requests.push(request);
    const [status, own, body] = [(await vendor.answer?.(request)) ?? 200].flat();
    request.status = status;
    response.writeHead(status, own).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return Object.assign(vendor, {
    url: `http://127.0.0.1:${server.address().port}`,
    /** The bodies that it has accepted. */
    bodies: () => vendor.requests.filter(({ status }) => status < 300).map(({ body }) => body),
  });
}

/** A project whose folder `release` holds the manifest's `relay.mjs`. `rebuild` replaces it. */
export async function relayRelease(manifest, files) {
  const folder = project(files);
  const rebuild = async ({ relay, ...rest }) => {
    folder.write("manifest.json", { id: 1, relay: { url: "/collect", origins: [SHOP], ...relay }, ...rest });
    const { loaded } = await loadManifest(folder.path("manifest.json"));
    for (const [name, code] of await relayFiles(loaded, "production")) folder.write(`release/${name}`, code);
  };
  await rebuild(manifest);
  return { ...folder, rebuild };
}

/** What a page on the shop would send. A header that is `undefined` is left out. */
export const asPage = (body, headers) => ({
  method: "POST",
  headers: JSON.parse(JSON.stringify({ origin: SHOP, "user-agent": BROWSER, ...headers })),
  body: body.constructor === Object ? JSON.stringify({ page: { url: `${SHOP}/thanks` }, ...body }) : body,
  duplex: "half",
});

/** A relay in this process, on a project's release. */
export async function openRelay(folder, options) {
  const logs = [];
  const at = (level) => (fields, message) => logs.push({ level, message, ...fields });
  const log = { info: at("info"), warn: at("warn"), error: at("error") };
  const place = { data: folder.path("data"), env: {}, ...options };
  const relay = await createRelay(folder.path("release"), { log, ...place });
  onTestFinished(() => relay.close(0));
  const get = (path, init) => relay.fetch(new Request(`http://relay.test${path}`, init));
  const post = async (body, { ip = "203.0.113.7", ...headers } = {}) => {
    const response = await relay.fetch(new Request("http://relay.test/collect", asPage(body, headers)), { ip });
    return { status: response.status, headers: response.headers, ...(await response.json()) };
  };
  const command = async (request) => {
    const lines = [];
    for await (const line of runCommand(folder.path("release"), { ...place, ...request, json: true })) {
      lines.push(JSON.parse(line));
    }
    return lines;
  };
  return {
    ...relay,
    folder,
    logs,
    get,
    post,
    send: (...events) => post({ events: events.map((event) => ({ name: "buy", ...event })) }),
    metrics: async () => (await get("/metrics")).text(),
    command,
    deadLetters: (deadLetters = "list") => command({ deadLetters }),
  };
}

export const relayOf = async (manifest, { files, ...options } = {}) =>
  openRelay(await relayRelease(manifest, files), options);

/** Starts a program for one test, and waits for a line of its output. `lines` gathers them all. */
async function started(program, args, { quiet, ...options }, isReady) {
  const child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", quiet ? "ignore" : "inherit"] });
  const exited = once(child, "close");
  const lines = [];
  const stop = async (signal = "SIGKILL") => {
    child.kill(signal);
    return (await exited)[0];
  };
  onTestFinished(() => stop());
  const line = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on("line", (each) => lines.push(each) && isReady(each) && resolve(each));
    exited.then(() => reject(Error(`${program} ended: ${lines.join("\n")}`)));
  });
  return { line, lines, stop, pid: child.pid, exited };
}

/** The built command, on a project's release. `wrapper` is a program that runs it, and `quiet` hides its errors. */
export async function relayCommand(folder, { args = ["--data", "data"], env, wrapper = [], quiet } = {}) {
  const [program, ...all] = [...wrapper, process.execPath, CLI, "relay", "release", "--port", "0", ...args];
  const options = { quiet, cwd: folder.dir, env: { ...process.env, ...env } };
  const child = await started(program, all, options, (line) => line.includes("listening"));
  const { url } = JSON.parse(child.line);
  return { ...child, url, post: (body, headers) => fetch(`${url}/collect`, asPage(body, headers)) };
}

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A Redis of this test's own. After `stop`, `start` brings it back with its data. `say` runs a command on it. */
export async function redisServer(...settings) {
  const [port, { dir }] = [await freePort(), project()];
  const args = ["--bind", "127.0.0.1", "--port", port, "--dir", dir, "--appendonly", "yes", ...settings];
  const redis = {
    port,
    dir,
    url: `redis://127.0.0.1:${port}`,
    async start() {
      const { stop, pid } = await started(findProgram("redis"), args, {}, (line) => line.includes("Ready to accept"));
      return Object.assign(redis, { stop, pid });
    },
    say: (...words) => say(port, ...words),
  };
  return redis.start();
}

async function say(port, ...words) {
  const client = new Redis(port, "127.0.0.1", { enableReadyCheck: false }).on("error", () => {});
  return client.call(...words).finally(() => client.disconnect());
}

/** A Sentinel that watches a Redis under the name `queue`. */
export async function sentinelOf(primary) {
  const port = await freePort();
  const settings = `bind 127.0.0.1
    port ${port}
    sentinel monitor queue 127.0.0.1 ${primary.port} 1
    sentinel down-after-milliseconds queue 1500
    sentinel failover-timeout queue 5000`;
  const { dir, path } = project({ "sentinel.conf": settings });
  await started(findProgram("redis"), [path("sentinel.conf"), "--sentinel"], { cwd: dir }, (line) =>
    /\+slave/.test(line),
  );
  return { port, url: `redis+sentinel://127.0.0.1:${port}/queue` };
}

/** The two places for a queue, as `[name, make]`. `make` gives the relay's option and the folder of the files. */
export const PLACES = [
  [
    "SQLite",
    async () => {
      const data = project().path("data");
      return { place: { data }, files: data };
    },
  ],
  [
    "Redis",
    async () => {
      // Uncompressed, so that a test can search the files.
      const { url, dir } = await redisServer("--rdbcompression", "no");
      return { place: { redis: url }, files: dir };
    },
  ],
];
