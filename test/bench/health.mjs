// How many reports of tag health the team server takes in a second, on one core. It needs Linux. Build first.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

const CLI = join(import.meta.dirname, "../../dist/cli/main.js");
const [SECONDS, CONNECTIONS, TAGS, ACTIVE] = [8, 32, 100, 20];
const dir = mkdtempSync(join(tmpdir(), "tagwright-"));
const tags = Array.from({ length: TAGS }, (_, index) => ({
  id: `tag-${index}`,
  triggers: [{ type: "pageView" }],
  template: "pixel",
  params: { url: "/hit?value={{data.value}}" },
}));
writeFileSync(join(dir, "manifest.json"), JSON.stringify({ id: 1, health: { url: "/health" }, tags }));

const serve = [CLI, "serve", dir, "--port", "0", "--proxy", "127.0.0.1"];
const server = spawn(process.execPath, serve, { stdio: ["ignore", "pipe", "inherit"] });
try {
  let url;
  for await (const line of createInterface(server.stdout)) {
    url = /^Serving: (.*)/.exec(line)?.[1];
    if (url) break;
  }
  const printed = execFileSync(process.execPath, [CLI, "serve", dir, "--token", "a@example.com", "--role", "owner"]);
  const headers = { authorization: `Bearer ${`${printed}`.trim().split("\n").at(-1)}` };
  const call = async (method, path, body) => {
    const response = await fetch(url + path, { method, headers, body: body && JSON.stringify(body) });
    if (!response.ok) throw Error(`${path}: ${await response.text()}`);
    return response.text();
  };
  await call("POST", "/v1/workspaces", { name: "first" });
  await call("PUT", "/v1/workspaces/first/files/manifest.json", {
    ...JSON.parse(readFileSync(join(dir, "manifest.json"))),
    version: 2,
  });
  for (const step of ["submit", "approve"]) await call("POST", `/v1/workspaces/first/${step}`);
  await call("POST", "/v1/workspaces/first/publish", { env: "production" });
  const [, release] = /container\.(\w+)\.js\.map/.exec(await call("GET", "/c/production/container.js"));
  execFileSync("taskset", ["-a", "-c", "-p", "0", `${server.pid}`]);

  const counts = tags
    .slice(0, ACTIVE)
    .map(({ id }, index) => [id, { fired: 1, ms: 30, ...(!index && { missing: { url: 1 } }) }]);
  const body = JSON.stringify({ v: 1, release, loads: 1, tags: Object.fromEntries(counts) });
  const agent = new Agent({ keepAlive: true });
  const end = performance.now() + SECONDS * 1000;
  let sent = 0;
  const visitors = Array.from({ length: CONNECTIONS }, async () => {
    while (performance.now() < end) {
      const from = { "x-forwarded-for": `10.0.${(sent >> 8) & 255}.${sent++ & 255}` };
      const posted = request(`${url}/c/production/health`, { method: "POST", agent, headers: from }).end(body);
      const [response] = await once(posted, "response");
      await once(response.resume(), "end");
    }
  });
  await Promise.all(visitors);
  agent.destroy();
  const stored = JSON.parse(await call("GET", "/v1/environments/production/health")).loads.reduce((a, b) => a + b);
  console.log(
    `Reports of ${ACTIVE} tags: ${stored} of ${sent} are in the sums, ${Math.round(stored / SECONDS)} a second.`,
  );
} finally {
  server.kill();
  await once(server, "exit");
  rmSync(dir, { recursive: true, force: true });
}
