import type { Loaded } from "../authoring/index.js";
import { ownModule } from "../authoring/own-files.js";
import { compileServer } from "../engine/compile/server.js";
import { SERVER_FORMAT } from "../manifest/formats.js";
import { bundle } from "./bundle.js";
import { type Sources, withToolchain } from "./compile.js";
import { Emitter } from "./emit.js";
import { Call, Import } from "./recipe.js";
import * as runtime from "./runtime.js";
import { listOf } from "./table.js";

/** `maker` is our module whose default export turns the compiled manifest into `page`. */
export function writeServer(loaded: Loaded, env: string, maker = "ssr/pages"): Sources {
  const [plan, locateImport] = withToolchain(loaded, { env }, (toolchain) => compileServer(loaded.manifest, toolchain));
  const emitter = new Emitter({ [ownModule("build/runtime")]: runtime }, loaded.inline);
  const pages = new Call(new Import(ownModule(maker)), [{ ...plan, tags: listOf(plan.tags, emitter) }]);
  const entry = emitter.module(
    `export const formatVersion = ${SERVER_FORMAT};\nexport const page = ${emitter.expression(pages)};`,
  );
  return { entry, locateImport };
}

/** A release's `server.mjs`. It holds its own engine and renderer, so a later Tagwright only has to call it. */
export async function buildServer(loaded: Loaded, env: string, maker?: string): Promise<string> {
  return (await bundle({ ...writeServer(loaded, env, maker), dir: loaded.dir, target: "node" })).code;
}
