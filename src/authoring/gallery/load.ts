import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Report } from "../../definitions/types.js";
import { isGalleryPath } from "../../manifest/formats.js";
import type { Manifest } from "../../manifest/types.js";
import type { Assembly } from "../includes.js";
import { type OwnCode, ownCodeIn } from "../modules.js";
import { noSuchFile } from "../no-such-file.js";
import { type Problem, problemsOf } from "../problems.js";
import type { GalleryTemplate } from "./types.js";

const NOT_FETCHED = "a template is not fetched from an address. Save the file in your repository, and write its path.";

/** The tags and variables that name a `.tpl` file. */
export const templateUsesIn = (manifest: Manifest): (OwnCode & { path: string })[] =>
  ownCodeIn(manifest).flatMap((use) => {
    const path = use.holder[use.key];
    return use.key === "template" && isGalleryPath(path) ? { ...use, path } : [];
  });

/** Reads each template once. One that cannot be read or compiled is reported, and left out. */
export async function readTemplates(
  assembly: Assembly,
  manifest: Manifest,
  dir: string,
  report: Report,
): Promise<Map<string, GalleryTemplate>> {
  const templates = new Map<string, GalleryTemplate>();
  const byFile = new Map<string, GalleryTemplate | undefined>();
  // A paused tag's mistakes stop no release, so a fault is told for a tag that is not paused, if there is one.
  const uses = templateUsesIn(manifest).sort((a, b) => Number(!!a.holder.paused) - Number(!!b.holder.paused));
  for (const { holder, path, place } of uses) {
    const severity: Problem["severity"] = holder.paused ? "warning" : "error";
    const file = resolve(dir, path);
    const { name, text } = assembly.note(file);
    if (text === undefined && !existsSync(file)) {
      report(severity, place, /^https?:\/\//i.test(path) ? NOT_FETCHED : noSuchFile(file, path));
      continue;
    }
    if (!byFile.has(file)) {
      const { parseTemplate, readTemplate } = await import("./read.js");
      try {
        byFile.set(file, text === undefined ? await readTemplate(file, name) : parseTemplate(text, name));
      } catch (error) {
        byFile.set(file, undefined);
        assembly.problems.push(...problemsOf(error, name).map((problem) => ({ ...problem, severity, place })));
      }
    }
    const template = byFile.get(file);
    if (template) templates.set(path, template);
  }
  return templates;
}
