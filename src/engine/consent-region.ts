import type { Branch } from "../data-layer/values.js";
import { consentState } from "./consent.js";
import type { Feature, Getter } from "./types.js";
import { watchStored } from "./watch.js";

/** A country, perhaps with a subdivision. Networks write `XX`, `ZZ` and `EU` where they do not know the country. */
const REGION = /^(?!XX|ZZ|EU)[A-Z]{2}(-[A-Z\d]{1,3})?$/;

const codeOf = (value: unknown): string => `${value}`.trim().toUpperCase();

/** The defaults that hold in a region, as defaults for all, with the most specific last. */
function defaultsIn(region: string, commands: Branch[]): Branch[] {
  const naming = (code: string): Branch[] =>
    commands.filter((command) => [command.region].flat().map(codeOf).includes(code));
  const all = [...commands.filter((command) => !command.region), ...naming(region.slice(0, 2)), ...naming(region)];
  return all.map((command) => ({ ...command, region: undefined }));
}

/** Applies the defaults for the visitor's region. The last known region stays, as when a navigation clears the state. */
export const followRegion =
  (read: Getter): Feature =>
  (engine) => {
    const state = consentState(engine);
    const { byDefault } = state;
    const scope = { engine, tag: { id: "consent.region" } };
    let region: string | undefined;
    const look = (): void => {
      const code = codeOf(read(scope));
      if (code === region || !REGION.test(code)) return;
      if (!region) stopWatching?.();
      region = code;
      engine.dataLayer.consent({});
    };
    // A cookie that comes late announces nothing.
    const stopWatching = watchStored(scope, look);
    engine.on("dispose", () => region || stopWatching?.());
    state.byDefault = (purpose, commands = engine.core.defaults) =>
      byDefault(purpose, region ? defaultsIn(region, commands) : commands);
    for (const channel of ["occurrence", "consent", "state.**"]) engine.on(channel, look);
    look();
  };
