import { resolve } from "node:path";
import { Script } from "node:vm";
import { type CheckOptions, loadManifest } from "../authoring/index.js";
import { InputError, type Problem } from "../authoring/problems.js";
import { conform } from "../authoring/schema/conform.js";
import { buildContainer } from "../build/container.js";
import { withRecorder } from "../build/debug.js";
import { type Complain, checkScenario } from "./check.js";
import { findScenarioFiles, readScenarioFile } from "./files.js";
import { type Scenario, scenarioKeys, settingsOf } from "./format.js";
import type { Subject } from "./play.js";
import { ScenarioError } from "./report.js";
import { type Case, checkSnapshot, explained, type Played, type Result, runCase } from "./run.js";
import { Snapshots } from "./snapshots.js";

export interface SuiteOptions {
  /** Scenario files, or folders of them. Default: `NAME.scenarios.yaml` and `NAME.*.scenarios.yaml` beside the manifest. */
  files?: string[];
  /** Default: each file's own `env`, or else `production`. */
  env?: string;
  /** Records snapshots in place of comparing with them. */
  update?: boolean;
}

export interface SuiteScenario {
  name: string;
  file: string;
  /** Rejects with a `ScenarioError` if a check does not hold. */
  run(): Promise<Played>;
}

export interface Suite {
  scenarios: SuiteScenario[];
  /** Runs a scenario that is written in code. It needs no check of its own. */
  run(scenario: Scenario): Promise<Played>;
}

/** The container that `build` writes, byte for byte, or else one that records what its tags do. */
async function buildSubject(
  manifest: string,
  options: CheckOptions & { env: string },
  isDebug: boolean,
): Promise<Subject> {
  const { env } = options;
  const { loaded } = await loadManifest(manifest, options);
  const { code } = await buildContainer(
    loaded,
    isDebug ? { env, observe: withRecorder(loaded), minify: false } : { env, isForScenarios: true },
  );
  // In a context of Node's, the global `window` is not the object that happy-dom's events name.
  const script = new Script(`(window) => {${code}}`, { filename: "container.js" });
  return { script, array: loaded.manifest.dataLayer?.array ?? "dataLayer" };
}

function played({ fired, requests, failure }: Result): Played {
  if (failure) throw new ScenarioError(failure);
  return { fired, requests };
}

/** `texts` are unsaved ones, by their files' absolute paths. */
export async function loadSuite(
  manifest: string,
  options: SuiteOptions = {},
  texts?: CheckOptions["texts"],
): Promise<Suite> {
  const { files = [], env, update } = options;
  const { loaded } = await loadManifest(manifest, { env, texts });
  const subjects = new Map<string, Promise<Subject>>();
  const play = async (one: Case, isDebug: boolean): Promise<Result> => {
    const name = env ?? one.settings.env ?? "production";
    const key = `${isDebug} ${name}`;
    const subject = subjects.get(key) ?? buildSubject(manifest, { env: name, texts }, isDebug);
    subjects.set(key, subject);
    return runCase(await subject, one);
  };
  const run = async (one: Case): Promise<Result> => {
    const result = await play(one, false);
    const { failure, failedStep } = result;
    return failure ? { ...result, failure: explained(failure, failedStep, await play(one, true)) } : result;
  };

  const scenariosIn = async (file: string): Promise<SuiteScenario[]> => {
    const cases = await readScenarioFile(file, loaded.manifest, texts?.get(resolve(file)));
    const wantsSnapshot = ({ settings }: Case): boolean => settings.snapshot ?? true;
    const snapshots = new Snapshots(file);
    const names = cases.filter(wantsSnapshot).map(({ scenario }) => scenario.name as string);
    await snapshots.read(update);
    return cases.map((one) => {
      const name = one.scenario.name as string;
      const runOne = async (): Promise<Played> => {
        const result = await run(one);
        if (update && !result.failure) {
          snapshots.recorded.set(name, result.snapshot);
          await snapshots.write(names);
        }
        const recorded = wantsSnapshot(one) ? snapshots.recorded.get(name) : undefined;
        return played({ ...result, failure: result.failure ?? checkSnapshot(one, result.snapshot, recorded) });
      };
      return { name, file, run: runOne };
    });
  };

  const scenarios: SuiteScenario[] = [];
  const problems: Problem[] = [];
  for (const file of await findScenarioFiles(manifest, files)) {
    try {
      scenarios.push(...(await scenariosIn(file)));
    } catch (error) {
      if (!(error instanceof InputError && error.problems.length)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length) throw new InputError(problems);

  return {
    scenarios,
    async run(written) {
      const mistakes: string[] = [];
      const complain: Complain = (place, message) => mistakes.push(`${["scenario", ...place].join(".")}: ${message}`);
      const scenario = conform(
        scenarioKeys,
        written,
        (severity, place, message) => severity === "error" && complain(place, message),
      ) as Scenario;
      if (!mistakes.length) checkScenario(scenario, loaded.manifest, complain);
      if (mistakes.length) throw new InputError(mistakes.join("\n"));
      return played(
        await run({
          scenario,
          settings: settingsOf({}, scenario),
          locate: () => ({ file: scenario.name ?? "scenario" }),
        }),
      );
    },
  };
}
