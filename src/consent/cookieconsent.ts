import type { SourceOf } from "../definitions/types.js";
import { use } from "../engine/compile/context.js";
import { listenTo } from "../engine/signals.js";
import type { Feature } from "../engine/types.js";
import { followValue } from "./changes.js";
import type definition from "./cookieconsent.definition.js";
import { ADVERTISING } from "./gpc.js";

/** The categories that grant each purpose: the names that the library's own examples use. */
const CATEGORIES: Record<string, string> = {
  ...Object.fromEntries(ADVERTISING.map((purpose) => [purpose, "marketing|ads|advertisement|advertising"])),
  analytics_storage: "analytics",
  functionality_storage: "functionality|functional",
  personalization_storage: "functionality|functional|personalization",
  security_storage: "necessary|security",
};

interface Choice {
  categories?: unknown;
  revision?: number;
}
interface Library {
  validConsent(): boolean;
  getCookie(): Choice;
}

function parse(cookie?: string): Choice | undefined {
  try {
    return JSON.parse(cookie ?? "");
  } catch {}
}

export const followCookieConsent =
  (cookie: string, categoriesByPurpose: [string, string[]][], revision?: number): Feature =>
  (engine) => {
    const { host, dataLayer, on } = engine;
    const apply = (choice?: Choice): void => {
      const accepted = choice?.categories;
      if (!Array.isArray(accepted)) return;
      const choices = categoriesByPurpose.map(([purpose, any]) => [
        purpose,
        any.some((name) => accepted.includes(name)),
      ]);
      dataLayer.consent(Object.fromEntries(choices));
    };
    const applyStored = (text?: string): void => {
      const choice = parse(text);
      if (revision === undefined || choice?.revision === revision) apply(choice);
    };
    const stored = host.cookie?.(cookie);
    // The library, where we can reach it, knows by itself whether its cookie is of an outdated revision.
    const library = (host.window as { CookieConsent?: Library } | undefined)?.CookieConsent;
    if (!library?.validConsent) applyStored(stored);
    else if (library.validConsent()) apply(library.getCookie());
    // A cookie that has been erased grants nothing any more.
    followValue(engine, cookie, (text) => (text ? applyStored(text) : apply({ categories: [] })), stored);
    for (const type of ["cc:onConsent", "cc:onChange"]) {
      on(
        "dispose",
        listenTo<CustomEvent<{ cookie?: Choice }>>(host.window, type, ({ detail }) => apply(detail?.cookie)),
      );
    }
  };

export const cookieconsentConsent: SourceOf<typeof definition> = {
  consentSource: "cookieconsent",
  feature({ name = "cc_cookie", purposes, revision }, context, needed) {
    use(context, "cookies", `cookie:${name}`);
    // A purpose that nothing maps is granted by the category of its own name.
    const all = { ...Object.fromEntries(needed.map((purpose) => [purpose, purpose])), ...CATEGORIES, ...purposes };
    const rows = Object.entries(all).map(([purpose, names]): [string, string[]] => [purpose, `${names}`.split("|")]);
    return context.link(followCookieConsent, name, rows, revision);
  },
};
