import { at, type Context, fail, type Gallery, type TemplateType } from "../../engine/compile/context.js";
import { relayTemplate, relayVariable } from "./server.js";
import type { GalleryTemplate } from "./types.js";
import { webTemplate, webVariable } from "./web.js";

const MENDS: Record<GalleryTemplate["kind"], string> = {
  tag: `is a tag's template. Name it under a tag's "template".`,
  variable: `is a variable's template. Put it under "variables", with "type: template".`,
  client:
    "is a client's template, which answers requests itself. The relay takes events in its own format: use a tag's.",
};

/** The gallery of one toolchain, from the templates that a manifest's loader has read. */
export function createGallery(templates: Map<string, GalleryTemplate>): Gallery {
  const types = new Map<string, TemplateType>();

  function templateAt(path: string, kind: GalleryTemplate["kind"], context: Context): GalleryTemplate {
    const template = templates.get(path) ?? fail(context, `the template "${path}" could not be read. Mend it first.`);
    return template.kind === kind ? template : fail(context, `"${path}" ${MENDS[template.kind]}`);
  }

  return {
    tag(path, context) {
      const template = templateAt(path, "tag", context);
      const compile = template.context === "web" ? webTemplate : relayTemplate;
      const type = types.get(path) ?? compile(template, path, context);
      types.set(path, type);
      return type;
    },
    variable(path, params, context) {
      const template = templateAt(path, "variable", at(context, "template"));
      return (template.context === "web" ? webVariable : relayVariable)(template, path, params, context);
    },
  };
}
