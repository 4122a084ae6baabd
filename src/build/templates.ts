import { resolve } from "node:path";
import type { Loaded } from "../authoring/index.js";

/** The texts that a bundle takes in place of files: unsaved modules, and each gallery template as its compiled code. */
export const textsOf = ({ dir, texts = new Map(), templates }: Loaded): Map<string, string> =>
  new Map([
    ...texts,
    ...[...templates].map(
      ([path, { compiled }]) => [resolve(dir, path), `export default ${compiled.source};`] as const,
    ),
  ]);
