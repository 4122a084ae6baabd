import type { Loaded } from "../authoring/index.js";
import { buildContainer, type Container, type ContainerOptions } from "./container.js";
import { relayFiles } from "./relay-module.js";
import { buildServer } from "./server.js";
import { snippetFor } from "./snippet.js";

export interface Outputs {
  container: Container;
  /** The release's other files. */
  others: [name: string, content: string][];
}

/** All that a manifest compiles to, in memory. */
export async function compileRelease(loaded: Loaded, options: ContainerOptions): Promise<Outputs> {
  const container = await buildContainer(loaded, options);
  return {
    container,
    others: [
      ["snippet.html", snippetFor(loaded.manifest)],
      ["server.mjs", await buildServer(loaded, options.env)],
      ...(await relayFiles(loaded, options.env)),
    ],
  };
}
