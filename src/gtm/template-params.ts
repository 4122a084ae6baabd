import { valueFields } from "../authoring/gallery/fields.js";
import type { Field } from "../authoring/gallery/types.js";
import { WEB_APIS } from "../sandbox/web/index.js";
import type { Settings } from "./settings.js";
import type { TemplateFile } from "./templates.js";

/** The fields whose value is `true` or `false`, which an export writes as text. */
function switchesIn(fields: Field[]): string[] {
  return valueFields(fields).flatMap(({ field: { type, name, columns, selectItems, radioItems } }) => {
    if (columns) return switchesIn(columns);
    const hasSwitch = (selectItems ?? radioItems ?? []).some(({ value }) => typeof value === "boolean");
    return type === "CHECKBOX" || hasSwitch ? name : [];
  });
}

/** The fields that the export gives a template. A default only starts a form off, so none is filled in. */
export function galleryParams({ title, fields, compiled }: TemplateFile, settings: Settings): Record<string, unknown> {
  for (const { name } of compiled.requires) {
    if (!Object.hasOwn(WEB_APIS, name))
      settings.findings.differs(`The API "${name}", which ${title} requires, has no counterpart.`);
  }
  const switches = new Set(switchesIn(fields));
  return settings.all((text, key) =>
    switches.has(key) && /^(true|false)$/.test(text) ? text === "true" : settings.convert(text),
  );
}
