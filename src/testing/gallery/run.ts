import { readTemplate } from "../../authoring/gallery/read.js";
import { readTests } from "../../authoring/gallery/read-tests.js";
import type { GalleryTemplate } from "../../authoring/gallery/types.js";
import { type Problem, problemsOf } from "../../authoring/problems.js";
import type { BudgetLimits } from "../../relay/template-budget.js";
import { meteredCode, runScenario, type ScenarioFailure } from "./scenario.js";
import type { Stage } from "./stage.js";

export interface ScenarioResult extends Partial<ScenarioFailure> {
  name: string;
  status: "passed" | "failed";
}

export interface TemplateResult {
  file: string;
  /** False when the file, its code or its list of scenarios cannot be read. `problems` then says why. */
  loaded: boolean;
  scenarios: ScenarioResult[];
  problems?: Problem[];
}

const openStage = async (template: GalleryTemplate): Promise<Stage> =>
  template.context === "web"
    ? (await import("./web-stage.js")).webStage()
    : (await import("./server-stage.js")).serverStage(template);

/** Runs each of a template's scenarios on a stage of its own. */
export async function runScenarios(
  template: GalleryTemplate,
  limits?: Partial<BudgetLimits>,
): Promise<ScenarioResult[]> {
  const { setup, scenarios } = readTests(template);
  const code = meteredCode([template.code], template.file);
  const results: ScenarioResult[] = [];
  for (const { name, code: own } of scenarios) {
    const stage = await openStage(template);
    try {
      const failure = await runScenario({ template, code, passages: setup ? [setup, own] : [own], stage, limits });
      results.push({ name, status: failure ? "failed" : "passed", ...failure });
    } finally {
      await stage.close?.();
    }
  }
  return results;
}

export async function testTemplate(file: string): Promise<TemplateResult> {
  try {
    return { file, loaded: true, scenarios: await runScenarios(await readTemplate(file)) };
  } catch (error) {
    return { file, loaded: false, scenarios: [], problems: problemsOf(error, file) };
  }
}
