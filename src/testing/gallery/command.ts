import { formatProblem } from "../../authoring/problems.js";
import { plural } from "../../manifest/words.js";
import { type Paint, paintFor, printable } from "../report.js";
import { type TemplateResult, testTemplate } from "./run.js";

function formatResult({ file, loaded, scenarios, problems = [] }: TemplateResult, paint: Paint): string {
  const lines = scenarios.flatMap(({ name, status, message = "", line }) =>
    status === "passed"
      ? `  ${paint("green", "✓")} ${printable(name)}`
      : [
          `  ${paint("red", "✗")} ${printable(name)}`,
          `    ${printable(`${file}${line ? `:${line}` : ""}: ${message}`)}`,
        ],
  );
  const none = loaded && !scenarios.length ? ["  It loads, and has no scenarios."] : [];
  return [paint("bold", printable(file)), ...problems.map(formatProblem), ...none, ...lines].join("\n");
}

/** Runs the templates' own scenarios and prints each file's results. It tells whether all have loaded and passed. */
export async function testTemplates(files: string[], { json }: { json?: boolean }): Promise<boolean> {
  const paint = paintFor(process.stdout);
  const templates: TemplateResult[] = [];
  for (const file of files) {
    const result = await testTemplate(file);
    templates.push(result);
    if (!json) console.log(formatResult(result, paint));
  }
  const scenarios = templates.flatMap((template) => template.scenarios);
  const failed = scenarios.filter(({ status }) => status === "failed").length;
  const unread = templates.filter(({ loaded }) => !loaded).length;
  const counts = [
    `${scenarios.length - failed} passed`,
    failed && paint("red", `${failed} failed`),
    unread && paint("red", `${plural(unread, "template")} did not load`),
  ];
  console.log(
    json ? JSON.stringify({ formatVersion: 1, templates }, null, 2) : `\n${counts.filter(Boolean).join(", ")}.`,
  );
  return !failed && !unread;
}
