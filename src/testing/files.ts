import { statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { escapePath, glob } from "tinyglobby";
import { InputError, type Problem } from "../authoring/problems.js";
import { readText } from "../authoring/read/text.js";
import { readYaml } from "../authoring/read/yaml.js";
import { conform } from "../authoring/schema/conform.js";
import type { Place } from "../manifest/error.js";
import type { Manifest } from "../manifest/types.js";
import { type Complain, checkScenario, checkSettings } from "./check.js";
import { FORMAT_VERSION, fileKeys, type Scenario, type Settings, settingsOf } from "./format.js";
import type { Case } from "./run.js";

const ENDING = "scenarios.{yaml,yml}";

const matching = async (patterns: string[], cwd: string): Promise<string[]> =>
  (await glob(patterns, { cwd, ignore: ["**/node_modules"], expandDirectories: false }))
    .sort()
    .map((file) => join(cwd, file));

/** The manifest that `init` wrote in the current folder. */
export async function findManifest(): Promise<string> {
  const [file] = await matching(["manifest.{yaml,yml,json,csv,xlsx,ts,mts,js,mjs}"], ".");
  if (!file) throw new InputError('There is no manifest.yaml here. Name the manifest: "tagwright test tags.yaml".');
  return file;
}

/** The given files and those in the given folders. With none given, those that lie beside the manifest and bear its name. */
export async function findScenarioFiles(manifest: string, given: string[]): Promise<string[]> {
  const inFolder = async (path: string): Promise<string[]> => {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
    const files = await matching([`**/*.${ENDING}`], path);
    if (!files.length) throw new InputError(`${path}: error: no file in this folder ends in .scenarios.yaml.`);
    return files;
  };
  if (given.length) return [...new Set((await Promise.all(given.map(inFolder))).flat())];
  const name = escapePath(basename(manifest, extname(manifest)));
  return matching([`${name}.${ENDING}`, `${name}.*.${ENDING}`], dirname(manifest));
}

/** A file's scenarios. All its problems are thrown as one `InputError`. */
export async function readScenarioFile(file: string, manifest: Manifest, text?: string): Promise<Case[]> {
  const { value, locate } = readYaml(text ?? (await readText(file)), file);
  const problems: Problem[] = [];
  const complain: Complain = (place, message, near) =>
    problems.push({ severity: "error", ...locate(place, near), message });
  const stopIfFaulty = (): void => {
    if (problems.length) throw new InputError(problems);
  };

  const { formatVersion = FORMAT_VERSION } = (value ?? {}) as Settings;
  if (Number(formatVersion) !== FORMAT_VERSION) {
    complain(
      ["formatVersion"],
      `this Tagwright reads format ${FORMAT_VERSION}, and not "${formatVersion}". Upgrade Tagwright, or write ${FORMAT_VERSION}.`,
    );
  }
  stopIfFaulty();
  const content = conform(
    fileKeys,
    value ?? {},
    (severity, place, message, near) => severity === "error" && complain(place, message, near),
  );
  stopIfFaulty();

  const { scenarios, ...settings } = content as Settings & { scenarios: Scenario[] };
  const names = new Set<string | undefined>();
  checkSettings(settings, manifest, complain);
  const cases = scenarios.map((scenario, index): Case => {
    const within = (place: Place): Place => ["scenarios", index, ...place];
    if (names.has(scenario.name))
      complain(within(["name"]), `another scenario is named "${scenario.name}". Give each a name of its own.`);
    names.add(scenario.name);
    checkScenario(scenario, manifest, (place, message) => complain(within(place), message));
    return { scenario, settings: settingsOf(settings, scenario), locate: (place) => locate(within(place)) };
  });
  stopIfFaulty();
  return cases;
}
