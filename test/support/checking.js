import { relative } from "node:path";
import { checkManifest } from "../../src/authoring/index.ts";
import { project } from "./project.js";

/** A tag with nothing wrong, but for what `keys` bring. */
export const tag = (keys) => ({
  id: "a",
  triggers: [{ type: "pageView" }],
  ...(!keys?.handler && { template: "pixel", params: { url: "https://t.example.com/p" } }),
  ...keys,
});

/** Checks the first of some files. `told` has each problem as one line, such as `a.yaml:3:7 error: …`. */
export async function checkFiles(files, options) {
  const { dir, path } = project(files);
  const { loaded, problems } = await checkManifest(path(Object.keys(files)[0]), options);
  const told = problems.map(({ file, line, column, sheet, cell, severity, message }) => {
    const where = [relative(dir, file), ...(cell ? [sheet, cell] : [line, column])].filter(Boolean).join(":");
    return `${where} ${severity}: ${message}`;
  });
  return {
    loaded,
    problems,
    told,
    tags: loaded?.manifest.tags,
    errors: told.filter((each) => /^\S+ error/.test(each)),
  };
}

/** The problems of a manifest, each as one line with its place, such as `tags.0.id error: …`. */
export async function problemsOf(manifest, files, options) {
  const { problems } = await checkFiles({ "manifest.json": { id: 1, ...manifest }, ...files }, options);
  return problems.map(({ place = [], severity, message }) => `${place.join(".")} ${severity}: ${message}`);
}
