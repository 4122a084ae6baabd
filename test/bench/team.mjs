// Times the team server: 20 editors who save a manifest of 350 tags, and serving a container during a build.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { stringify } from "yaml";
import { printTable } from "./support/tools.mjs";

const [EDITORS, TAGS, SAVES] = [20, 350, 5];
/** Each editor saves once in this many milliseconds, on average. */
const PACES = [10_000, 2000];

const tags = Array.from({ length: TAGS }, (_, index) => ({
  id: `tag-${index}`,
  name: `Tag number ${index}`,
  triggers: [{ type: "event", name: `event_${index}` }],
  template: "pixel",
  params: { url: `/hit/${index}?value={{event.data.value}}` },
}));
const text = stringify({ id: 1, tags });

const root = mkdtempSync(join(tmpdir(), "tagwright-bench-"));
const dir = join(root, "tags");
mkdirSync(dir);
writeFileSync(join(dir, "manifest.yaml"), text);
const inPackage = (path) => join(import.meta.dirname, "../..", path);
const command = inPackage(JSON.parse(readFileSync(inPackage("package.json"))).bin.tagwright);

/** Starts the command, and gives its first line that matches. */
async function serve(flags, pattern) {
  const args = [command, "serve", dir, "--data", join(root, "data"), ...flags];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  for await (const line of createInterface(child.stdout)) if (pattern.test(line)) return [line, child];
  throw Error("The server did not start.");
}

const [serving, server] = await serve(["--port", "0"], /^Serving: /);
const url = serving.replace("Serving: ", "");

async function clientOf(name, role) {
  const [token] = await serve(["--token", `${name}@example.com`, "--role", role], /^tw_/);
  return async (method, path, body) => {
    const headers = { authorization: `Bearer ${token}` };
    const sent = typeof body === "object" ? JSON.stringify(body) : body;
    const response = await fetch(`${url}/v1/workspaces${path}`, { method, headers, body: sent });
    if (!response.ok) throw Error(`${method} ${path}: ${await response.text()}`);
    return response.json();
  };
}

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function rowOf(what, times) {
  const sorted = times.toSorted((a, b) => a - b);
  return [what, times.length, ...[0.5, 0.95, 1].map((share) => sorted[Math.ceil(share * sorted.length) - 1])];
}

let edits = 0;
const WAYS = {
  "PUT of the file": ({ call, at }) =>
    call("PUT", `${at}/files/manifest.yaml`, text.replace("Tag number 7\n", `Edit ${++edits}\n`)),
  "the studio's save": async (editor) => {
    const { call, at, file } = editor;
    const edit = { ...file, tags: file.tags.with(7, { ...file.tags[7], name: `Edit ${++edits}` }) };
    [editor.file] = (await call("POST", `${at}/studio/save`, { edits: [edit] })).files;
  },
};

/** Each editor saves at a random moment of each period, so some saves meet. */
async function timeSaves(editors, save, pace) {
  const times = [];
  for (const editor of editors) [editor.file] = (await editor.call("GET", `${editor.at}/studio/project`)).files;
  const start = performance.now();
  const work = async (editor) => {
    for (let turn = 0; turn < SAVES; turn++) {
      await sleep(Math.max(0, start + (turn + Math.random()) * pace - performance.now()));
      times.push(await timed(() => save(editor)));
    }
  };
  await Promise.all(editors.map(work));
  return times;
}

async function timeServing(during) {
  const times = [];
  let isOver = false;
  const ended = during.finally(() => {
    isOver = true;
  });
  while (!isOver) {
    times.push(await timed(async () => (await fetch(`${url}/c/production/container.js`)).arrayBuffer()));
    await sleep(10);
  }
  await ended;
  return times;
}

try {
  const owner = await clientOf("owner", "owner");
  const editors = [];
  for (let index = 0; index < EDITORS; index++) {
    const call = await clientOf(`editor-${index}`, "editor");
    await call("POST", "", { name: `w${index}` });
    editors.push({ call, at: `/w${index}` });
  }
  const rows = [];
  for (const [way, save] of Object.entries(WAYS))
    for (const pace of PACES)
      rows.push(rowOf(`${way}, each editor every ${pace / 1000} s`, await timeSaves(editors, save, pace)));

  const publish = async (at) => {
    for (const step of ["submit", "approve", "publish"]) await owner("POST", `${at}/${step}`, { env: "production" });
  };
  await publish("/w0");
  rows.push(rowOf("the container, with nothing else to do", await timeServing(sleep(3000))));
  await WAYS["PUT of the file"](editors[0]);
  rows.push(rowOf("the container, during a review and a build", await timeServing(publish("/w0"))));
  console.log(`${EDITORS} editors, each in a workspace of their own, on one file of ${TAGS} tags.\n`);
  printTable(["request", "count", "median, ms", "95th percentile, ms", "slowest, ms"], rows);
} finally {
  server.kill();
  await once(server, "exit");
  rmSync(root, { recursive: true, force: true });
}
