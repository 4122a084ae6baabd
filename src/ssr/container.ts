import { withNames } from "../engine/compile/names.js";
import { compileServer } from "../engine/compile/server.js";
import type { Handler } from "../engine/types.js";
import { RELEASE_FORMAT } from "../manifest/formats.js";
import { linkNow } from "../manifest/match.js";
import type { WrittenManifest } from "../manifest/written.js";
import { PLUGINS } from "../plugins.js";
import { pagesIn, refuseNewer } from "./formats.js";
import { withOptions } from "./options.js";
import pagesFrom from "./pages.js";
import type { Container, FileServer, PageMaker, PlainRequest, RenderOptions } from "./types.js";

/** The name of a file beside the container's own address, if the address is of one. */
function nameBeside(src: string, url: string): string | undefined {
  const pathOf = (address: string): string => address.replace(/^([a-z]+:)?\/\/[^/]*|[?#].*/gi, "");
  const folder = pathOf(src).replace(/[^/]*$/, "");
  const path = pathOf(url);
  return path.startsWith(folder) ? path.slice(folder.length) : undefined;
}

export function containerOf(makePage: PageMaker, defaults: RenderOptions, files?: FileServer): Container {
  return {
    page(asked, given) {
      const request = typeof asked === "string" || asked instanceof URL ? { url: asked } : asked;
      const options = withOptions({}, defaults);
      // A plain object carries its options beside its address. A request's own properties are none.
      if (!("method" in request && (request instanceof Request || "socket" in request))) {
        withOptions(options, request as PlainRequest);
      }
      return makePage(request, withOptions(options, given));
    },
    async serve(request) {
      const name = nameBeside(defaults.src ?? "/", request.url);
      return name ? files?.(name, request) : undefined;
    },
  };
}

/** A release's two files for a server, as a bundler imports them. */
export interface ImportedRelease {
  /** All the exports of `server.mjs`. */
  server: object;
  /** The contents of `release.json`. */
  release: { formatVersion: number; file: string };
}

/** For a runtime with no file system. It has no script to serve: its pages load the hashed copy from the site's files. */
export function containerFrom({ server, release }: ImportedRelease, options: RenderOptions = {}): Container {
  if (!server || !release?.file) {
    throw Error(
      'containerFrom takes { server, release }: import * as server from "server.mjs", and release from "release.json".',
    );
  }
  refuseNewer("release.json", release.formatVersion, RELEASE_FORMAT);
  return containerOf(pagesIn("server.mjs", server), withOptions({ src: `/${release.file}` }, options));
}

/** A container for a manifest in code. It has no script to serve: the site builds or bundles the browser's side. */
export function createContainer(
  manifest: WrittenManifest<Handler>,
  options: RenderOptions & { env?: string } = {},
): Container {
  const toolchain = { link: linkNow, plugins: PLUGINS, env: options.env };
  return containerOf(pagesFrom(withNames(manifest, PLUGINS, (plain) => compileServer(plain, toolchain))), options);
}
