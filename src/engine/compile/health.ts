import { reportsHealth } from "../health.js";
import { noteContact } from "./addresses.js";
import { at, type Context, fail } from "./context.js";
import { knownValue } from "./values.js";

export const DEFAULT_SAMPLE = 0.01;

/** Adds the feature for the manifest's `health`. */
export function compileHealth(context: Context): void {
  const { health } = context.manifest;
  if (!health) return;
  const here = at(context, "health", "url");
  const url = String(knownValue(here, health.url, "Write the address out, or take it from {{env.…}}."));
  if (!/^(https?:\/\/[^/\s]|\/)/i.test(url))
    fail(here, `"${url}" is not an address. Write it as https://tags.example.com/c/production/health.`);
  noteContact(here, [{ known: url }], "endpoint");
  if (context.release)
    context.features.set("health", context.link(reportsHealth, url, health.sample ?? DEFAULT_SAMPLE, context.release));
}
