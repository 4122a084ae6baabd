// What a built package offers, as lists of names by their owner. It reads this tree and a release's in the same way.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Command } from "commander";

const readJson = (root, file) => JSON.parse(readFileSync(join(root, file), "utf8"));
const load = (root, file) => import(pathToFileURL(join(root, file)).href);

async function* exported(root) {
  for (const [path, entry] of Object.entries(readJson(root, "package.json").exports)) {
    yield ["entries", path];
    if (entry.default) for (const name of Object.keys(await load(root, entry.default))) yield [`entry ${path}`, name];
  }
  const { TagManager, DataLayer } = await load(root, "dist/index.js");
  const owners = { TagManager: new TagManager({ tags: [] }, { host: { url: () => "" } }), DataLayer: new DataLayer() };
  for (const [owner, instance] of Object.entries(owners)) {
    for (let holder = instance; holder !== Object.prototype; holder = Object.getPrototypeOf(holder)) {
      for (const name of Object.getOwnPropertyNames(holder)) if (name !== "constructor") yield [owner, name];
    }
  }
}

/** `works-with:2` says that two arguments will do, and `works-bare:--json` that a flag needs no value. */
function* usage(command, owner) {
  const { registeredArguments: positions, options } = command;
  const fewest = positions.filter(({ required }) => required).length;
  for (let count = fewest; count <= positions.length; count++) yield [owner, `works-with:${count}`];
  if (positions.at(-1)?.variadic) yield [owner, "works-with:more"];
  for (const { short, long, required, mandatory, argChoices = [], envVar } of options) {
    const names = [short, long, envVar && `$${envVar}`, ...argChoices.map((choice) => `${long}=${choice}`)];
    for (const name of names.filter(Boolean)) yield [owner, name];
    if (!required) yield [owner, `works-bare:${long}`];
    if (mandatory) yield [`${owner} demands`, long];
  }
  for (const inner of command.commands) yield* usage(inner, `${owner} ${inner.name()}`);
}

async function* commands(root) {
  const program = new Command();
  for (const file of readdirSync(join(root, "dist/cli/commands")).sort()) {
    if (file.endsWith(".js")) (await load(root, `dist/cli/commands/${file}`)).default(program);
  }
  yield* usage(program, "tagwright");
}

/** Every key and fixed choice of the JSON Schema. A type's or template's own stand under its name, as `tags(pixel)`. */
function* manifestKeys(root) {
  const whole = readJson(root, "docs/manifest.schema.json");
  const choicesOf = (schema) => [schema.const ?? [], schema.enum ?? [], (schema.anyOf ?? []).flatMap(choicesOf)].flat();

  function* walk(schema, owner, open, names = []) {
    if (typeof schema !== "object" || open.includes(schema)) return;
    const inside = [...open, schema];
    if (schema.$ref) yield* walk(whole.definitions[schema.$ref.split("/").at(-1)], owner, inside);
    for (const choice of [schema.const ?? [], schema.enum ?? []].flat()) yield [owner, `=${choice}`];
    for (const [key, value] of Object.entries(schema.properties ?? {})) {
      yield [owner, key];
      // These hold the same triggers as a tag's own list.
      if (key !== "except") yield* walk(value, `${owner}.${key}`, inside);
    }
    const own = choicesOf(schema.properties?.type ?? schema.properties?.template ?? {});
    const parts = [schema.items, schema.additionalProperties, schema.anyOf, schema.oneOf, schema.allOf].flat();
    for (const part of parts) yield* walk(part, owner, inside, own.length ? own : names);
    if (!schema.then) return;
    const patterns = Object.values(schema.if.properties ?? {}).flatMap(({ pattern }) => pattern ?? []);
    const name = names.find((each) => patterns.some((pattern) => RegExp(pattern).test(each)));
    yield* walk(schema.then, `${owner}(${name ?? "own"})`, inside);
  }

  for (const [owner, name] of walk(whole, "manifest", [])) yield [owner.replace(/.*\.where\b/, "filter"), name];
}

export async function surfaceOf(root) {
  const surface = {};
  for (const names of [exported(root), commands(root), manifestKeys(root)]) {
    for await (const [owner, name] of names) surface[owner] = [...new Set([...(surface[owner] ?? []), name])];
  }
  return surface;
}
