import { basename, extname } from "node:path";
import { InputError } from "../authoring/problems.js";
import { findManifest } from "./files.js";
import { formatFailure, paintFor, printable, ScenarioError } from "./report.js";
import type { Failure } from "./run.js";
import { loadSuite, type SuiteOptions, type SuiteScenario } from "./suite.js";

export interface TestOptions extends SuiteOptions {
  /** Runs only the scenarios whose names hold this text. */
  name?: string;
  json?: boolean;
}

async function failureOf({ run }: SuiteScenario): Promise<Failure | undefined> {
  try {
    await run();
  } catch (error) {
    if (error instanceof ScenarioError) return error.failure;
    throw error;
  }
}

/** Runs a manifest's scenarios and prints each result as it comes. It tells whether all have passed. */
export async function testManifest(given: string | undefined, options: TestOptions): Promise<boolean> {
  const { name: wanted = "", json, update } = options;
  if (given && /\.scenarios\.ya?ml$/.test(given)) {
    throw new InputError(`${given} holds scenarios. Name the manifest first: "tagwright test manifest.yaml ${given}".`);
  }
  const manifest = given ?? (await findManifest());
  const all = (await loadSuite(manifest, options)).scenarios;
  const scenarios = all.filter(({ name }) => name.toLowerCase().includes(wanted.toLowerCase()));
  if (!all.length) {
    const file = `${basename(manifest, extname(manifest))}.scenarios.yaml`;
    throw new InputError(`${manifest} has no scenarios. Write ${file} beside it, or save a visit from the inspector.`);
  }
  if (!scenarios.length)
    throw new InputError(`No scenario's name holds "${wanted}". Leave --name out to see them all.`);

  const paint = paintFor(process.stdout);
  const print = (text: string): unknown => json || console.log(text);
  const results: { name: string; file: string; passed: boolean; failure?: Failure }[] = [];
  for (const scenario of scenarios) {
    const { name, file } = scenario;
    const failure = await failureOf(scenario);
    if (file !== results.at(-1)?.file) print(paint("bold", file));
    print(`  ${failure ? paint("red", "✗") : paint("green", "✓")} ${printable(name)}`);
    if (failure) print(`\n${formatFailure(failure, paint).replace(/^(?=.)/gm, "    ")}\n`);
    results.push({ name, file, passed: !failure, failure });
  }
  const passed = results.filter((result) => result.passed).length;
  const failed = results.length - passed;
  print(
    `\n${passed} passed${failed ? `, ${paint("red", `${failed} failed`)}` : ""}.${update && passed ? " Their snapshots are recorded." : ""}`,
  );
  if (json) console.log(JSON.stringify({ formatVersion: 1, passed, failed, scenarios: results }, null, 2));
  return !failed;
}
