import { hash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { register } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { channelsOf } from "../data-layer/channels.js";
import { RELAY_FORMAT, type Received, type RelayProgram, type RelayTag } from "../manifest/relay.js";
import { messageOf, RelayError } from "./errors.js";

/** A release's `relay.mjs`, as it was when the relay started. */
export interface Source {
  file: string;
  text: string;
}

/** What a release holds, without its code. */
export type Description = Omit<RelayProgram, "createJudge">;

type Exports = { formatVersion?: number; default?: RelayProgram };

function whyMissing(folder: string): string {
  return existsSync(resolve(folder, "release.json"))
    ? `The release in ${folder} has no relay tags. Add "runOn: relay" to a tag, and build it again.`
    : `${folder} is not a release folder. Make one with "tagwright build <manifest> --out <folder>".`;
}

/** The relay's part of a release. */
export async function readSource(folder: string): Promise<Source> {
  const file = resolve(folder, "relay.mjs");
  if (!existsSync(file)) throw new RelayError(whyMissing(folder));
  const text = await readFile(file, "utf8").catch((error) => {
    throw new RelayError(`Cannot read ${file}: ${messageOf(error)}.`);
  });
  return { file, text };
}

/** Hooks that give Node a module's text in place of its file's. */
const HOOKS = `let given;
  export const initialize = (data) => { given = data; };
  export const resolve = (name, context, next) => name === given.url ? { url: name, shortCircuit: true } : next(name, context);
  export const load = (url, context, next) =>
    url === given.url ? { format: "module", source: given.text, shortCircuit: true } : next(url, context);`;

/** A process that starts after a new build must still run the release that its relay has read. */
async function importAsRead({ file, text }: Source): Promise<Exports> {
  const url = `${pathToFileURL(file)}?${hash("sha256", text)}`;
  if (text !== (await readFile(file, "utf8").catch(() => undefined))) {
    register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, { data: { url, text } });
  }
  return import(url);
}

export async function loadProgram(source: Source): Promise<RelayProgram> {
  const { file } = source;
  const { formatVersion = 0, default: program } = await importAsRead(source).catch((error) => {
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

export const describe = ({ identity, settings, secrets, tags, hasDropRules }: RelayProgram): Description => ({
  identity,
  settings,
  secrets,
  tags,
  hasDropRules,
});

/** Whether any tag uses a gallery template, as its own or as a variable. */
export const hasTemplates = ({ tags }: Description): boolean => tags.some(({ request }) => request);

/** The tags that an event may fire. A release that does not name their events leaves that to their triggers. */
export function concernedIn(tags: RelayTag[], { name, tags: only }: Received): string[] {
  const channels = channelsOf(`event.${name}`);
  const hears = (events?: string[]): boolean => events?.some((each) => channels.includes(`event.${each}`)) ?? true;
  return tags.flatMap(({ id, events }) => ((only ? only.includes(id) : hears(events)) ? id : []));
}

export function readSecrets({ secrets }: Description, env: Record<string, string | undefined>): Record<string, string> {
  // A secret that was mounted from a file often ends in a line break.
  const values = Object.fromEntries(secrets.map((name) => [name, env[name]?.trim() ?? ""]));
  const missing = secrets.filter((name) => !values[name]);
  if (!missing.length) return values;
  const [noun, them] =
    missing.length > 1 ? ["secrets", "them as environment variables"] : ["secret", "it in the environment"];
  throw new RelayError(`The release needs the ${noun} ${missing.join(", ")}. Set ${them}.`);
}
