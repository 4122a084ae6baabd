import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect } from "vitest";
import { stringify } from "yaml";
import { serve } from "../../src/team/serve.ts";
import { issueToken } from "../../src/team/token.ts";

export const pixel = (id, url = `/${id}`) => ({
  id,
  triggers: [{ type: "pageView" }],
  template: "pixel",
  params: { url },
});
export const manifestOf = (tags, settings) => stringify({ id: 1, ...settings, tags });

export const gitAt =
  (dir) =>
  (...args) =>
    execFileSync("git", ["-c", "user.name=Developer", "-c", "user.email=developer@example.com", ...args], {
      cwd: dir,
      stdio: "pipe",
    })
      .toString()
      .trim();

/** Calls the API with these headers. Text is sent as it is, and anything else as JSON. */
export function clientOf(urlOf, headers = {}) {
  const send = async (method, path, body, more) => {
    const response = await fetch(urlOf() + path, {
      method,
      headers: { ...headers, ...more },
      body: typeof body === "object" ? JSON.stringify(body) : body,
      redirect: "manual",
    });
    const text = await response.text();
    const isJson = /json/.test(response.headers.get("content-type")) && text;
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  };
  /** The body of an answer that must be a success. */
  const must = async (...request) => {
    const answer = await send(...request);
    expect(answer.status, `${request[0]} ${request[1]}: ${answer.text.slice(0, 500)}`).toBeLessThan(300);
    return answer.body ?? answer.text;
  };
  const workspace = (name) => {
    const at = `/v1/workspaces/${name}`;
    return {
      create: () => must("POST", "/v1/workspaces", { name }),
      info: () => must("GET", at),
      read: (path = "manifest.yaml") => must("GET", `${at}/files/${path}`),
      put: (text, path = "manifest.yaml", more) => send("PUT", `${at}/files/${path}`, text, more),
      post: (step, body, more) => send("POST", `${at}/${step}`, body, more),
      must: (step, body) => must("POST", `${at}/${step}`, body),
    };
  };
  return { send, must, workspace, headers };
}

/** A repository's folder and a data folder, which last for the test file. */
export function teamFolders(files = {}) {
  const root = mkdtempSync(join(tmpdir(), "tagwright-team-"));
  const [dir, data] = [join(root, "tags"), join(root, "data")];
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
  const tokenOf = (role, name = role) => issueToken(dir, data, `${name}@example.com`, role);
  return {
    root,
    dir,
    data,
    git: gitAt(dir),
    tokenOf,
    remove: () => rmSync(root, { recursive: true, force: true, maxRetries: 5 }),
  };
}

/** A server in this process for one test file. `as(role)` is a client with a new token of that role's person. */
export function sharedTeam(files, options = () => ({})) {
  const folders = teamFolders(files);
  const team = {
    ...folders,
    warnings: [],
    async start(more) {
      const warn = (message) => team.warnings.push(message);
      team.server = await serve(team.dir, {
        data: team.data,
        port: 0,
        host: "127.0.0.1",
        warn,
        ...(await options(team)),
        ...more,
      });
      team.url = team.server.url;
    },
    stop: () => team.server?.close(),
    visitor: clientOf(() => team.url),
    as(role, name) {
      const [person, token] = folders.tokenOf(role, name);
      return { ...clientOf(() => team.url, { authorization: `Bearer ${token}` }), person };
    },
    /** The live container's text. */
    live: async (env = "production") => (await team.visitor.send("GET", `/c/${env}/container.js`)).text,
  };
  afterAll(async () => {
    await team.stop();
    folders.remove();
  });
  return team;
}
