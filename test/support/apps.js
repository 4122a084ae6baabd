// The apps under demo/, as a user would run them: in a folder of their own, with the packed package installed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { ROOT, run } from "./project.js";

/** For an install or a framework's build, on a busy machine. */
export const SLOW = 900_000;

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Vitest's own variables would put a framework in its test mode. */
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|TEST|VITEST.*|BASE_URL|MODE|DEV|PROD|SSR)$/.test(name)),
);

/** No telemetry, and no look-up of newer versions: `next dev` asks the registry that it is given. */
const OFFLINE = {
  NEXT_TELEMETRY_DISABLED: "1",
  NEXT_IGNORE_INCORRECT_LOCKFILE: "1",
  ASTRO_TELEMETRY_DISABLED: "1",
  ASTRO_DISABLE_UPDATE_CHECK: "true",
};

async function succeed(cwd, program, args, env) {
  const { code, stdout, stderr } = await run(program, args, { cwd, env: { ...ENV, ...env } });
  const output = stripVTControlCharacters(stdout + stderr);
  expect(code, `${program} ${args.join(" ")}\n${output}`).toBe(0);
  return output;
}

async function install(name, work, dir) {
  const npm = (cwd, ...args) => succeed(cwd, "npm", [...args, "--prefer-offline", "--no-audit", "--ignore-scripts"]);
  // Packed from a copy with no scripts, since `prepare` would take `dist` away from the other tests.
  const source = join(work, "source");
  const { scripts: _, ...own } = readJson(ROOT, "package.json");
  cpSync(join(ROOT, "dist"), join(source, "dist"), { recursive: true });
  writeFileSync(join(source, "package.json"), JSON.stringify(own));
  await npm(source, "pack", "--pack-destination", work);

  const filter = (path) => !/^(node_modules|dist|release|\.(next|astro|tagwright))$/.test(basename(path));
  cpSync(join(ROOT, "demo", name), dir, { recursive: true, filter });
  // Our locked versions let npm take the package's dependencies from its cache.
  const [ours, lock] = [ROOT, dir].map((folder) => readJson(folder, "package-lock.json"));
  const packages = { ...ours.packages, ...lock.packages };
  writeFileSync(join(dir, "package-lock.json"), JSON.stringify({ ...lock, packages }));
  await npm(dir, "install", join(work, `tagwright-${own.version}.tgz`));
}

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** Installs an app for a test file. */
export function installedApp(name) {
  const work = realpathSync(mkdtempSync(join(tmpdir(), "tagwright-")));
  const dir = join(work, name);
  const registry = createServer((_, response) => response.writeHead(404).end());
  const offline = { ...OFFLINE };
  beforeAll(async () => {
    await install(name, work, dir);
    offline.npm_config_registry = `http://127.0.0.1:${await listening(registry)}/`;
  }, SLOW);
  afterAll(() => {
    registry.close().closeAllConnections();
    rmSync(work, { recursive: true, force: true });
  }, SLOW);

  const path = (file) => join(dir, file);
  return {
    work,
    path,
    read: (file) => readFileSync(path(file), "utf8"),
    /** Changes a file until the test is over. */
    edit(file, change) {
      const before = readFileSync(path(file), "utf8");
      onTestFinished(() => writeFileSync(path(file), before));
      writeFileSync(path(file), change(before));
    },
    /** Runs a script with Node, expects it to succeed, and gives what it printed. */
    run: (args, env) => succeed(dir, process.execPath, args, { ...offline, ...env }),
    /** Runs a server until the test is over. Its port is in `PORT`, and takes the place of that word in `args`. */
    async start(args, { cwd = dir, env } = {}) {
      const probe = createServer();
      const port = String(await listening(probe));
      await once(probe.close(), "close");
      const address = { PORT: port, HOST: "127.0.0.1", HOSTNAME: "127.0.0.1" };
      const child = spawn(
        process.execPath,
        args.map((arg) => address[arg] ?? arg),
        {
          cwd,
          env: { ...ENV, ...offline, ...address, ...env },
          detached: true,
        },
      );
      const ended = once(child, "close");
      onTestFinished(async () => {
        // The whole group, since a framework starts workers.
        if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
        await ended;
      });
      const server = { origin: `http://127.0.0.1:${port}`, output: "" };
      for (const stream of [child.stdout, child.stderr]) {
        stream.on("data", (text) => {
          server.output += stripVTControlCharacters(String(text));
        });
      }
      await expect.poll(() => server.output, { timeout: SLOW / 4 }).toContain(`:${port}`);
      return server;
    },
  };
}

/** Lists the page's errors and warnings, and its requests under /hit, which it answers itself unless `passHits`. */
export async function watch(page, { passHits } = {}) {
  const seen = { hits: [], complaints: [] };
  page.setDefaultTimeout(SLOW / 4);
  page.on("pageerror", ({ message }) => seen.complaints.push(message));
  page.on(
    "console",
    (message) =>
      /error|warning/.test(message.type()) && seen.complaints.push(`${message.text()} ${message.location().url}`),
  );
  if (passHits) return seen;
  await page.route("**/hit/**", (route) => {
    seen.hits.push(
      decodeURIComponent(
        route
          .request()
          .url()
          .replace(/.*?\/hit\//, ""),
      ),
    );
    return route.fulfill({ status: 204 });
  });
  return seen;
}
