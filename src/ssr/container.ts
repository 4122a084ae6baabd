import { fileURLToPath } from "node:url";
import { compileServer } from "../engine/compile/server.js";
import type { Handler } from "../engine/types.js";
import { linkNow } from "../manifest/match.js";
import type { Manifest } from "../manifest/types.js";
import { PLUGINS } from "../plugins.js";
import { containerFiles, type FileServer } from "./container-files.js";
import { withOptions } from "./options.js";
import pagesFrom from "./pages.js";
import { loadPages } from "./release.js";
import type { Container, PageMaker, PlainRequest, RenderOptions } from "./types.js";

/** The name of a file beside the container's own address, if the address is of one. */
function nameBeside(src: string, url: string): string | undefined {
  const pathOf = (address: string): string => address.replace(/^([a-z]+:)?\/\/[^/]*|[?#].*/gi, "");
  const folder = pathOf(src).replace(/[^/]*$/, "");
  const path = pathOf(url);
  return path.startsWith(folder) ? path.slice(folder.length) : undefined;
}

function containerOf(makePage: PageMaker, defaults: RenderOptions, files?: FileServer): Container {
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

/** Opens a release folder. Do it once, as the server starts. */
export async function loadContainer(folder: string | URL, options: RenderOptions = {}): Promise<Container> {
  const path = folder instanceof URL ? fileURLToPath(folder) : folder;
  return containerOf(await loadPages(path), options, await containerFiles(path));
}

/** The same for a manifest in code. It has no script to serve: the site builds or bundles the browser's side. */
export function createContainer(
  manifest: Manifest<Handler>,
  options: RenderOptions & { env?: string } = {},
): Container {
  return containerOf(
    pagesFrom(compileServer(manifest, { link: linkNow, plugins: PLUGINS, env: options.env })),
    options,
  );
}
