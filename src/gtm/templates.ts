import { parseTemplate } from "../authoring/gallery/read.js";
import type { GalleryTemplate } from "../authoring/gallery/types.js";
import { InputError } from "../authoring/problems.js";
import type { Export, GtmTemplate } from "./export.js";
import { Unsupported } from "./findings.js";
import { Names, slugOf } from "./names.js";

/** A gallery or custom template of the export, as a file beside the manifest. */
export interface TemplateFile extends GalleryTemplate {
  path: string;
  /** What a reason calls it. */
  title: string;
}

/** A `cvt_…` type names its template by container and number, or by its id in the gallery. */
const hasType = ({ containerId, templateId, galleryReference, templateData }: GtmTemplate, type: string): boolean =>
  type === `cvt_${containerId}_${templateId}` ||
  type === `cvt_${galleryReference?.galleryTemplateId}` ||
  !!templateData?.includes(`"id": "${type}"`);

/** Each template is read once, however often the export is converted. A text is the reason why it cannot be used. */
const readings = new WeakMap<GtmTemplate, GalleryTemplate | string>();

function read(source: GtmTemplate, path: string): GalleryTemplate | string {
  if (!source.templateData) return "is in the export without its code";
  try {
    return parseTemplate(source.templateData, path);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `cannot be read: ${error.message.replace(/\.$/, "")}`;
  }
}

export class Templates {
  /** The text of each, unchanged, by its path from the manifest. */
  readonly files = new Map<string, string>();
  readonly #paths: [GtmTemplate, string][];
  readonly #byType = new Map<string, [GtmTemplate, string] | undefined>();

  constructor({ customTemplate }: Export) {
    const names = new Names();
    this.#paths = customTemplate.map((source) => [source, `./templates/${names.take(slugOf(source.name))}.tpl`]);
    for (const [{ templateData }, path] of this.#paths) if (templateData) this.files.set(path, templateData);
  }

  #find(type: string): [GtmTemplate, string] | undefined {
    if (!type.startsWith("cvt_")) return;
    if (!this.#byType.has(type)) {
      this.#byType.set(
        type,
        this.#paths.find(([source]) => hasType(source, type)),
      );
    }
    return this.#byType.get(type);
  }

  withType(type: string, kind: GalleryTemplate["kind"]): TemplateFile {
    const [source, path = ""] = this.#find(type) ?? [];
    if (!source) {
      const isTemplate = type.startsWith("cvt_");
      throw new Unsupported(
        `the type "${type}" ${isTemplate ? "names a template that is not in the export" : "has no counterpart"}`,
      );
    }
    const title = `the ${source.galleryReference ? "gallery" : "custom"} template "${source.name}"`;
    const template = readings.get(source) ?? read(source, path);
    readings.set(source, template);
    if (typeof template === "string") throw new Unsupported(`${title} ${template}`);
    if (template.kind !== kind || template.context !== "web")
      throw new Unsupported(`${title} is not for a ${kind} on the web`);
    return { ...template, path, title };
  }
}
