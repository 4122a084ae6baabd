import type { IncomingMessage, ServerResponse } from "node:http";
import onHeaders from "on-headers";
import appendVary from "vary";
import { headerOf } from "./request.js";
import type { Container, Rendered, ServerPage } from "./types.js";
import { PUBLIC_NAME } from "./versions.js";

export interface MiddlewareOptions {
  /** Default: `response.locals.nonce`, or else `response.locals.cspNonce`. */
  nonce?(request: IncomingMessage, response: ServerResponse): string | undefined;
}

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => void;

declare module "node:http" {
  interface IncomingMessage {
    /** The request's page, from Tagwright's middleware. */
    tagwright: ServerPage;
  }
}

type Response = ServerResponse & { locals?: Record<string, unknown> };

/** Headers that give a shared cache its own leave to store, whatever `Cache-Control` says. */
const FOR_SHARED_CACHES = /^(surrogate-control|(.+-)?cdn-cache-control|x-accel-expires)$/;

/** What a `Cache-Control` header becomes for a page that holds a visitor's data. */
function privately(header: unknown): string {
  const directives = String(header ?? "").match(/([^,"]|"[^"]*")+/g) ?? [];
  const kept = directives.map((one) => one.trim()).filter((one) => !/^(public|private|s-maxage|$)/i.test(one));
  return ["private", ...kept].join(", ");
}

function setCacheHeaders(response: ServerResponse, { vary, personal }: Rendered): void {
  if (vary.length) appendVary(response, vary);
  if (!personal) return;
  response.setHeader("Cache-Control", privately(response.getHeader("Cache-Control")));
  for (const name of response.getHeaderNames()) if (FOR_SHARED_CACHES.test(name)) response.removeHeader(name);
}

function pageFor(
  container: Container,
  request: IncomingMessage,
  response: Response,
  own: MiddlewareOptions,
): ServerPage {
  const page = container.page(request);
  return {
    dataLayer: page.dataLayer,
    async render(options) {
      if (response.headersSent) {
        throw Error("The headers are already sent, so a cache could share this page. Await render() before you write.");
      }
      const nonce = own.nonce?.(request, response) ?? response.locals?.nonce ?? response.locals?.cspNonce;
      const rendered = await page.render({ ...options, nonce: options?.nonce ?? (nonce as string | undefined) });
      // At the last moment, so that what the site sets in the meantime cannot undo it.
      onHeaders(response, () => setCacheHeaders(response, rendered));
      return rendered;
    },
  };
}

/** Answers a request for the container's script, and tells whether it was one. */
async function serveScript(container: Container, request: IncomingMessage, response: ServerResponse): Promise<boolean> {
  const headers = ["if-none-match", "accept-encoding"].map((name) => [name, headerOf(request, name) ?? ""]);
  const url = (request as { originalUrl?: string }).originalUrl ?? request.url ?? "";
  const answer = await container.serve({ url, method: request.method ?? "", headers: new Headers(headers as never) });
  if (!answer) return false;
  const body = Buffer.from(await answer.arrayBuffer());
  response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(body);
  return true;
}

/** For Express and Connect: serves the container's script, and gives each other request its page as `tagwright`. */
export const middleware =
  (container: Container, options: MiddlewareOptions = {}): Middleware =>
  (request, response: Response, next) => {
    let page: ServerPage | undefined;
    // Made on first use, since most requests are not for pages.
    const get = (): ServerPage => {
      page ??= pageFor(container, request, response, options);
      return page;
    };
    Object.defineProperty(request, "tagwright", { get, configurable: true });
    if (!PUBLIC_NAME.test(request.url?.replace(/\?.*/s, "").split("/").pop() ?? "")) return next();
    serveScript(container, request, response).then((isServed) => isServed || next(), next);
  };
