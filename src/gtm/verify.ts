import { rm } from "node:fs/promises";
import { join } from "node:path";
import { scratchFolder } from "../authoring/confinement.js";
import { type Files, writeTogether } from "../authoring/files.js";
import { checkManifest } from "../authoring/index.js";
import { InputError, type Problem } from "../authoring/problems.js";
import { read } from "../data-layer/values.js";
import { type Conversion, convert, type Refused } from "./convert.js";
import type { Export } from "./export.js";
import { inFileOrder } from "./folders.js";
import { manifestFiles } from "./yaml.js";

export const filesOf = (conversion: Conversion): Files => [...conversion.modules, ...manifestFiles(conversion)];

/** A trial is checked as one file of JSON, which is many times quicker to write and to read than YAML. */
async function errorsIn({ modules, manifest }: Conversion): Promise<Problem[]> {
  const folder = await scratchFolder();
  try {
    await writeTogether(folder, [...modules, ["manifest.json", JSON.stringify(manifest)]]);
    const { problems } = await checkManifest(join(folder, "manifest.json"));
    return problems.filter(({ severity }) => severity === "error");
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Notes the variable, trigger or tag of the export that an error is in, and tells whether that is news. */
function refuse(
  { place = [], message }: Problem,
  conversion: Conversion,
  refused: Refused,
  tried: Set<unknown>,
): boolean {
  const { manifest, variables, drafts } = conversion;
  const keys = place.map(String);
  const reason = message.replace(/\.$/, "");
  const note = (map: Map<string, string>, name: unknown): boolean =>
    typeof name === "string" && !map.has(name) && !!map.set(name, reason);
  if (keys[0] === "variables") return note(refused.variables, variables.owners.get(`${keys[1]}`));
  if (keys[0] === "triggers") return note(refused.triggers, keys[1]);
  const source = drafts.find(({ id }) => id === read(manifest, [...keys.slice(0, 2), "id"]))?.source;
  if (!source || tried.has(source)) return false;
  tried.add(source);
  refused.tags.set(source, [...(refused.tags.get(source) ?? []), reason]);
  return true;
}

/** Converts a container, and again without whatever `check` refuses, until the manifest passes. */
export async function convertAndCheck(container: Export): Promise<Conversion> {
  const refused: Refused = { variables: new Map(), triggers: new Map(), tags: new Map() };
  for (;;) {
    const converted = convert(container, refused);
    const conversion = { ...converted, manifest: inFileOrder(converted.manifest) };
    const errors = await errorsIn(conversion);
    const tried = new Set();
    if (!errors.length) return conversion;
    if (!errors.filter((error) => refuse(error, conversion, refused, tried)).length) {
      throw new InputError(`This container cannot be written as a manifest: ${errors[0]?.message}`);
    }
  }
}
