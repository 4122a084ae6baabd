// A small WebDriver client for WebKitGTK, with as much of Playwright's page as the demo's journey uses.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, vi } from "vitest";
import { findProgram } from "./programs.mjs";
import { project } from "./project.js";

const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

/** Runs until the test ends. The program leads a group of its own, so that the processes that it starts end with it. */
function start(program, args, options) {
  const child = spawn(program, args, { ...options, detached: true });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid);
    await exited;
  });
  return { child, exited };
}

/** WebKitGTK has no headless mode, so it gets a screen that exists only in memory. */
async function startScreen({ width, height }) {
  const args = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", `${width}x${height}x24`];
  const { child, exited } = start(findProgram("xvfb"), args, { stdio: ["ignore", "pipe", "ignore"] });
  const failed = exited.then(([code]) => Promise.reject(Error(`Xvfb ended with ${code}`)));
  return `:${await Promise.race([once(child.stdout, "data"), failed])}`.trim();
}

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** Stands in for every host but loopback: it lists each request in `outside`, and passes none on. */
async function startProxy(outside) {
  const proxy = createServer((request, response) => {
    outside.push(request.url);
    response.writeHead(502).end();
  }).on("connect", (request, socket) => {
    outside.push(request.url);
    socket.destroy();
  });
  onTestFinished(() => void proxy.close().closeAllConnections());
  return `127.0.0.1:${await listening(proxy)}`;
}

/** Gives the function that sends a command to a driver of this test's own. */
async function startDriver(screen) {
  const free = createServer();
  const port = await listening(free);
  await once(free.close(), "close");
  const env = {
    PATH: process.env.PATH,
    HOME: project().dir,
    DISPLAY: screen,
    NO_AT_BRIDGE: "1",
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  };
  start(findProgram("webkit"), ["--host=127.0.0.1", `--port=${port}`], { env, stdio: "ignore" });
  const send = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok)
      throw Error(`WebKit answered ${path} ${JSON.stringify(body)} with ${value.error}: ${value.message}`);
    return value;
  };
  await expect.poll(() => send("GET", "/status")).toMatchObject({ ready: true });
  return send;
}

/** A page in a WebKit of its own, for one test. `page.outside` lists the requests for hosts other than loopback. */
export async function webkitPage(viewport) {
  const outside = [];
  const address = await startProxy(outside);
  const send = await startDriver(await startScreen(viewport));
  const { sessionId } = await send("POST", "/session", {
    capabilities: {
      alwaysMatch: {
        proxy: { proxyType: "manual", httpProxy: address, sslProxy: address, noProxy: ["127.0.0.1", "localhost"] },
        timeouts: { implicit: 20_000 },
      },
    },
  });
  onTestFinished(() => send("DELETE", `/session/${sessionId}`));
  const command = (path, body = {}) => send("POST", `/session/${sessionId}/${path}`, body);
  await command("window/rect", viewport);

  /** WebDriver refuses an element that is hidden or covered, as while a banner slides in or out. */
  const act = (value, action, body) =>
    vi.waitFor(
      async () => {
        const element = await command("element", { using: "css selector", value });
        await command(`element/${element[ELEMENT]}/${action}`, body);
      },
      { timeout: 30_000 },
    );

  return {
    outside,
    goto: (url) => command("url", { url }),
    reload: () => command("refresh"),
    evaluate: (expression) => command("execute/sync", { script: `return ${expression}`, args: [] }),
    locator: (selector) => ({ click: () => act(selector, "click"), fill: (text) => act(selector, "value", { text }) }),
  };
}
