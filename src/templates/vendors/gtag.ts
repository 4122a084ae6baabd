import { pushOwn } from "../../data-layer/array.js";
import type { Branch } from "../../data-layer/values.js";
import type { TemplateType } from "../../engine/compile/context.js";
import { consentState } from "../../engine/consent.js";
import type { Run } from "../../engine/types.js";
import { signalOf } from "./consent-mode.js";
import { globalsOf, isFirst, loadLibrary, withQuery } from "./library.js";
import { compileOwnValue, merged, mergedIfAny, needed, withAddressesAt } from "./params.js";

const GTAG_URL = "https://www.googletagmanager.com/gtag/js";

const PURPOSES = [
  "ad_storage",
  "ad_user_data",
  "ad_personalization",
  "analytics_storage",
  "functionality_storage",
  "personalization_storage",
  "security_storage",
];

export interface GoogleParams {
  id: unknown;
  url?: string;
  /** The array that Google's script reads. */
  layer?: string;
}

export const GOOGLE_ADDRESSES: TemplateType<"url">["addresses"] = { url: { kind: "script", default: GTAG_URL } };

const compileSettings = /* @__PURE__ */ withAddressesAt("server_container_url", "transport_url");

export const GOOGLE_PARAMS: TemplateType["params"] = {
  layer: compileOwnValue,
  config: compileSettings,
  data: compileSettings,
};

/** Google Ads shows the id with and without its prefix. */
export const adsId = ({ id }: GoogleParams): string => needed(id, "id").replace(/^(AW-)?/i, "AW-");

type Gtag = (...command: unknown[]) => void;

/** The commands that are in the array, the site's own included. Google's script takes only `arguments` objects. */
const commandsIn = (run: Run, layer: string, name: string): IArguments[] =>
  (globalsOf<Record<string, IArguments[]>>(run)[layer] ?? []).filter(
    (message) => Object.prototype.toString.call(message) === "[object Arguments]" && message[0] === name,
  );

/** Says only what Google has not heard from the site itself, and leaves the site's regional defaults standing. */
function passConsent(run: Run, layer: string, gtag: Gtag): void {
  const { engine } = run;
  const heard = (action: string): Branch[] =>
    commandsIn(run, layer, "consent").flatMap((command) => (command[1] === action ? command[2] : []));
  const send = (action: string, isNews: (purpose: string) => boolean): void => {
    const news = mergedIfAny(PURPOSES.filter(isNews).map((purpose) => ({ [purpose]: signalOf(run, purpose) })));
    if (news) gtag("consent", action, news);
  };
  const update = (): void => {
    const regional = merged(heard("default").filter((given) => given?.region));
    const defaults = Object.entries(merged(heard("default"))).filter(([purpose]) => !(purpose in regional));
    const known = merged(Object.fromEntries(defaults), heard("update"));
    send(
      "update",
      (purpose) => consentState(engine).of(purpose) !== undefined && known[purpose] !== signalOf(run, purpose),
    );
  };
  const covered = merged(heard("default"), heard("update"));
  send("default", (purpose) => !(purpose in covered));
  update();
  engine.on("consent", () => engine.core.guard(update, run.tag.id));
}

/** Gives the `gtag` of an array, once Google has been told of the visitor's consent there. */
export function openGtag(run: Run, layer = "dataLayer"): Gtag {
  const { engine } = run;
  function gtag(): void {
    // biome-ignore lint/complexity/noArguments: to Google's script, an array is not a command.
    pushOwn(globalsOf(run), engine.core, layer, arguments);
  }
  const key = `gtag ${layer}`;
  if (!engine.shared[key]) {
    engine.shared[key] = true;
    passConsent(run, layer, gtag);
  }
  return gtag;
}

/**
 * Sends a command for a Google id, and loads gtag.js for the first. An event goes nowhere until its id is
 * configured, so one that comes ahead of its Google tag configures it, with no page view.
 */
export function sendToGoogle(run: Run, params: GoogleParams, id: string, ...command: unknown[]): Promise<void> {
  const { url = GTAG_URL, layer = "dataLayer" } = params;
  // Google's address would serve a whole container for such an id, and the id may come from a visitor.
  if (/GTM-/i.test(id)) throw Error(`"${id}" is a container, not a Google tag`);
  const gtag = openGtag(run, layer);
  if (isFirst(run, `js ${layer}`) && !commandsIn(run, layer, "js").length) gtag("js", new Date());
  if (isFirst(run, `config ${layer} ${id}`) && command[0] === "event") {
    const isConfigured = commandsIn(run, layer, "config").some((config) => config[1] === id);
    if (!isConfigured) gtag("config", id, { send_page_view: false });
  }
  gtag(...command);
  return loadLibrary(run, `gtag ${layer}`, withQuery(url, layer === "dataLayer" ? { id } : { id, l: layer }));
}
