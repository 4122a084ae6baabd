import { compileCode } from "../../src/authoring/gallery/language/compile.ts";
import { parseTemplate } from "../../src/authoring/gallery/read.ts";
import { galleryTasks } from "../../src/relay/gallery/tasks.ts";
import { SERVER_GUARDS } from "../../src/sandbox/server/guards.ts";
import { SERVER_APIS, serverChecks } from "../../src/sandbox/server/index.ts";
import { endOf } from "../../src/sandbox/server/promise.ts";
import { permissionsOf } from "./web-tpl.js";

export const ANYWHERE = { send_http: { allowedUrls: "any" } };
export const WHOLE_EVENT = { read_event_data: { eventDataAccess: "any" } };

/** The permissions to read and to set these cookies, in any way. */
export const cookiePermissions = (...names) => ({
  get_cookies: { cookieAccess: "specific", cookieNames: names },
  set_cookies: {
    allowedCookies: names.map((name) => ({ name, domain: "*", path: "*", secure: "any", session: "any" })),
  },
});

/** The text of a server's `.tpl` file. Its first line of code, which is line 6, requires each API that the rest names. */
export function serverTpl(code, permissions = {}, { type = "TAG", fields = [] } = {}) {
  const named = Object.keys(SERVER_APIS).filter((name) => RegExp(`(?<![.'"\\w])${name}[(.]`).test(code));
  return `___INFO___
${JSON.stringify({ type, displayName: "Sample", containerContexts: ["SERVER"] })}
___TEMPLATE_PARAMETERS___
${JSON.stringify(fields)}
___SANDBOXED_JS_FOR_SERVER___
${named.map((name) => `const ${name} = require('${name}');`).join(" ")} ${code}
___SERVER_PERMISSIONS___
${JSON.stringify(permissionsOf(permissions))}
`;
}

export const EVENT = {
  name: "purchase",
  id: "order-1",
  time: 1_800_000_000_000,
  page: { url: "https://www.shop.example/thanks" },
  consent: {},
  cookies: {},
  visitor: {},
};

/**
 * A template as the relay runs it, without a build or a queue. Its `data.url` is `url`, whose host it names.
 * `deliver`, `answerBrowser` and `runDry` each take what the event has beyond `EVENT`.
 */
export function serverTag(code, permissions, { url = "http://nowhere", secrets = {}, settings = {}, ...rest } = {}) {
  const read = parseTemplate(serverTpl(code, permissions), "sample.tpl");
  const template = {
    file: "sample.tpl",
    code: Function(`return ${compileCode([read.code], read.file, { metered: true }).source}`)(),
    ...{ apis: SERVER_APIS, checks: serverChecks(read.permissions), guards: SERVER_GUARDS, endOf },
  };
  const params = { data: { url, ...rest.data }, namedHosts: rest.namedHosts ?? [new URL(url).host] };
  const judge = { fill: (_, { templates }) => ({ call: () => templates.tag(template, params) }) };
  const logs = [];
  const note = (fields, message) => logs.push({ message, ...fields });
  const program = { identity: ":7:production", settings, tags: [] };
  const tasks = galleryTasks(program, judge, secrets, { info: note, error: note });
  const task = (name) => (event) => tasks[name]("sample", JSON.stringify({ ...EVENT, ...event }));
  return { logs, deliver: task("deliver"), answerBrowser: task("answerBrowser"), runDry: task("runDry") };
}
