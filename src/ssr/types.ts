import type { IncomingMessage } from "node:http";
import type { DataLayer } from "../data-layer/types.js";

/** A container, a page and its `render` all take these. The later one wins. */
export interface RenderOptions {
  /** For a Content Security Policy: it goes on each script and style. */
  nonce?: string;
  /** The container's address. Default: `/container.js`, and for a release `?v=` with its container's hash. */
  src?: string;
  /** How many milliseconds `render` waits for `runOn: server` handlers. Default: 1000. */
  timeout?: number;
  /** State paths, and fields of events' `data`, that stay on the server, beside the manifest's own. */
  private?: string[];
  /** The values for `{{secret.NAME}}`. Default: `process.env`. */
  secrets?: Record<string, string | undefined>;
  /** Hears of each fault. Default: `console.warn`. */
  onError?(error: unknown, tag?: string | number): void;
}

export interface PlainRequest extends RenderOptions {
  /** The whole address, or a path if the headers hold the `host`. */
  url: string | URL;
  headers?: Headers | Record<string, string | string[] | undefined>;
  /** No tag fires for `HEAD`. Default: `GET`. */
  method?: string;
}

export type PageRequest = PlainRequest | Request | IncomingMessage;

export interface Rendered {
  /** HTML for the `<head>`, ahead of the page's own scripts. */
  head: string;
  /** HTML for the end of the `<body>`. */
  body: string;
  /** The ids of the tags that fired on the server, one for each firing, in order. */
  fired: (string | number)[];
  /** The request headers that the output depended on. */
  vary: string[];
  /** Whether anything of the visitor's shaped the output, so that it must stay out of shared caches. */
  personal: boolean;
}

/** One request's page. */
export interface ServerPage {
  dataLayer: DataLayer;
  /** Fires the tags, once however often it is called. It never rejects for a tag's fault. */
  render(options?: RenderOptions): Promise<Rendered>;
}

export type PageMaker = (request: PageRequest, options?: RenderOptions) => ServerPage;

export interface Container {
  /** Starts a page. Call it once per request. */
  page(request: PageRequest | string | URL, options?: RenderOptions): ServerPage;
  /** Answers a request for the container's script or its map, and no other. */
  serve(request: Pick<Request, "url" | "method" | "headers">): Promise<Response | undefined>;
}

/** Answers a GET or HEAD request for the file of that name, or gives undefined if there is no such public file. */
export type FileServer = (
  name: string,
  request: Pick<Request, "url" | "method" | "headers">,
) => Promise<Response | undefined>;
