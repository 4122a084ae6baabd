import type { IncomingMessage } from "node:http";
import type { DataLayer } from "../data-layer/types.js";

/** A container, a page and its `render` all take these. The later one wins. */
export interface RenderOptions {
  /** For a Content Security Policy: it goes on each script and style. */
  nonce?: string;
  /** The container's address. Default: `/container.js`. */
  src?: string;
  /** How many milliseconds `render` waits for `runOn: server` handlers. Default: 1000. */
  timeout?: number;
  /** State paths, and fields of events' `data`, that stay on the server, beside the manifest's own. */
  private?: string[];
  /** Hears of each fault. Default: `console.warn`. */
  onError?(error: unknown, tag?: string | number): void;
}

export interface PlainRequest extends RenderOptions {
  /** The whole address, or a path if the headers hold the `host`. */
  url: string | URL;
  headers?: Headers | Record<string, string | string[] | undefined>;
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
  /** Whether the output holds a visitor's data, and so must stay out of shared caches. */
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
