import type { Loaded } from "../authoring/index.js";
import { bundle } from "./bundle.js";
import { buildContainer, type Container, type ContainerOptions, hashOf, writeContainer } from "./container.js";
import { importLines } from "./emit.js";
import { publicMap } from "./public-map.js";
import { textsOf } from "./templates.js";

/** The function that holds the manifest's own statements. The bundle calls it with all that they import. */
const START = "startTagwrightDraft";

/**
 * Builds one draft after another, not minified. Bundling is most of a build's time, and most edits change only the
 * entry's statements and not what they import. So the imports are bundled by themselves, and that bundle is kept.
 */
export class Rebuilder {
  #kept?: { key: string; code: string; map: string };

  /** Call it when a module may have changed on disk. */
  forget(): void {
    this.#kept = undefined;
  }

  async build(loaded: Loaded, options: Omit<ContainerOptions, "minify">): Promise<Container> {
    const { tags, warnings, halves, ...sources } = await writeContainer(loaded, options);
    // Inline functions are cut out of their module for one entry.
    if (sources.plugins.length) return buildContainer(loaded, { ...options, minify: false });

    const imports = [...halves.imports].sort(([a], [b]) => (a < b ? -1 : 1));
    const texts = textsOf(loaded);
    const modules = [...texts].filter(([file]) => !/\.ya?ml$/i.test(file));
    const key = hashOf(...imports.map(([what]) => what), ...modules.flat());
    const names = imports.map(([, name]) => name).join(", ");
    if (this.#kept?.key !== key) {
      const entry = [...importLines(new Map(imports)), `${START}(${names});`].join("\n");
      const chunk = await bundle({ ...sources, entry, dir: loaded.dir, texts, target: "browser" });
      this.#kept = { key, code: chunk.code, map: publicMap(chunk.map) };
    }
    // The bundle starts on the first line, so that its source map holds.
    const code = `(() => {${this.#kept.code}\nfunction ${START}(${names}) {\n"use strict";\n${halves.statements}\n}\n})();`;
    const file = `container.${hashOf(code)}.js`;
    return { file, code: `${code}\n//# sourceMappingURL=${file}.map\n`, map: this.#kept.map, tags, warnings };
  }
}
