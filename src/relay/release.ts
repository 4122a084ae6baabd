import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { RELAY_FORMAT, type RelayProgram } from "../manifest/relay.js";
import { importAfresh } from "../ssr/release.js";
import { messageOf, RelayError } from "./errors.js";

type Exports = { formatVersion?: number; default?: RelayProgram };

function whyMissing(folder: string): string {
  return existsSync(resolve(folder, "release.json"))
    ? `The release in ${folder} has no relay tags. Add "runOn: relay" to a tag, and build it again.`
    : `${folder} is not a release folder. Make one with "tagwright build <manifest> --out <folder>".`;
}

/** The relay's part of a release. */
export async function loadProgram(folder: string): Promise<RelayProgram> {
  const file = resolve(folder, "relay.mjs");
  if (!existsSync(file)) throw new RelayError(whyMissing(folder));
  const { formatVersion = 0, default: program } = await importAfresh<Exports>(file).catch((error) => {
    throw new RelayError(
      `Cannot load ${file}: ${messageOf(error)}. Mend the tag's module, and build the release again.`,
    );
  });
  if (formatVersion > RELAY_FORMAT) {
    throw new RelayError(
      `${file} has format version ${formatVersion}, and this relay reads up to ${RELAY_FORMAT}. Upgrade Tagwright here.`,
    );
  }
  if (!formatVersion || !program?.createJudge) throw new RelayError(`${file} is damaged. Build the release again.`);
  return program;
}

export function readSecrets(
  { secrets }: RelayProgram,
  env: Record<string, string | undefined>,
): Record<string, string> {
  // A secret that was mounted from a file often ends in a line break.
  const values = Object.fromEntries(secrets.map((name) => [name, env[name]?.trim() ?? ""]));
  const missing = secrets.filter((name) => !values[name]);
  if (!missing.length) return values;
  const [noun, them] =
    missing.length > 1 ? ["secrets", "them as environment variables"] : ["secret", "it in the environment"];
  throw new RelayError(`The release needs the ${noun} ${missing.join(", ")}. Set ${them}.`);
}
