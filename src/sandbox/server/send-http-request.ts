import { demand, guarded, text } from "../run.js";
import type { HttpRequest, ServerApi, ServerSandbox } from "./host.js";
import { optionsOf } from "./options.js";
import { promiseOf, type Settled } from "./promise.js";

const DEFAULT_TIMEOUT = 15_000;

function requestOf(url: string, options: unknown, body: unknown): HttpRequest {
  const { method = "GET", headers, timeout } = optionsOf(options);
  return {
    url,
    method: text(method).toUpperCase(),
    headers: Object.fromEntries(Object.entries(optionsOf(headers)).map(([name, value]) => [name, `${value}`])),
    body: body === undefined || body === null ? undefined : text(body),
    timeout: Number(timeout) > 0 ? Number(timeout) : DEFAULT_TIMEOUT,
  };
}

/**
 * `args` are the options and the body, perhaps after a callback, which is the older form. That callback gets the
 * status 0 if no answer comes.
 */
export function sendHttp(sandbox: ServerSandbox, url: unknown, args: unknown[], fixed?: Partial<HttpRequest>): object {
  const address = text(url);
  demand(sandbox, "send_http", address);
  const hasCallback = typeof args[0] === "function" || (!args[0] && args[1] instanceof Object);
  const [callback, options, body] = hasCallback ? args : [undefined, ...args];
  const request = { ...requestOf(address, options, body), ...fixed };
  let settle: (settled: Settled) => void;
  const end = new Promise<Settled>((resolve) => {
    settle = resolve;
  });
  sandbox.server.send(request, (answer) => {
    const isAnswered = "statusCode" in answer;
    guarded(sandbox, callback)(...(isAnswered ? [answer.statusCode, answer.headers, answer.body] : [0, {}, ""]));
    settle({ isKept: isAnswered, value: answer });
  });
  return promiseOf(sandbox, end);
}

export const sendHttpRequestApi: ServerApi =
  (sandbox) =>
  (url: unknown, ...args: unknown[]) =>
    sendHttp(sandbox, url, args);
