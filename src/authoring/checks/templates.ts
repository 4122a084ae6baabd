import { definitionNamed } from "../schema/definition.js";
import { TEMPLATES } from "../schema/index.js";
import type { Checking } from "./checking.js";

/** What each template's definition asks of its tags, beyond its params' kinds. */
export function checkTemplates({ manifest, report, hasError }: Checking): void {
  manifest.tags.forEach((tag, index) => {
    const place = ["tags", index];
    const template = definitionNamed(TEMPLATES, tag.template);
    if (!template || hasError(place)) return;
    const { name, runOn = ["browser"] } = template;
    if (!runOn.includes(tag.runOn ?? "browser")) {
      const message = `the template "${name}" cannot have "runOn: ${tag.runOn ?? "browser"}". Write "runOn: ${runOn[0]}".`;
      report("error", [...place, tag.runOn ? "runOn" : "template"], message);
    }
    template.check?.(tag, (severity, inside, ...rest) => report(severity, [...place, ...inside], ...rest));
  });
}
