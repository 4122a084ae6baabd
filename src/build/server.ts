import type { Loaded } from "../authoring/index.js";
import { ownModule } from "../authoring/own-files.js";
import { compileServer } from "../engine/compile/server.js";
import { SERVER_FORMAT } from "../manifest/formats.js";
import { bundle } from "./bundle.js";
import { withToolchain } from "./compile.js";
import { Emitter } from "./emit.js";
import { Call, Import } from "./recipe.js";
import * as runtime from "./runtime.js";
import { listOf } from "./table.js";

/** A release's `server.mjs`. It holds its own engine and renderer, so a later Tagwright only has to call it. */
export async function buildServer(loaded: Loaded, env: string): Promise<string> {
  const [plan, locateImport] = withToolchain(loaded, { env }, (toolchain) => compileServer(loaded.manifest, toolchain));
  const emitter = new Emitter({ [ownModule("build/runtime")]: runtime }, loaded.inline);
  const pages = new Call(new Import(ownModule("ssr/pages")), [{ ...plan, tags: listOf(plan.tags, emitter) }]);
  const entry = emitter.module(
    `export const formatVersion = ${SERVER_FORMAT};\nexport const page = ${emitter.expression(pages)};`,
  );
  return (await bundle({ entry, dir: loaded.dir, target: "node", locateImport })).code;
}
