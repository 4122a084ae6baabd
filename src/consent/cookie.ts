import { at, type ConsentSourceType, pattern, requiredText, use } from "../engine/compile/context.js";
import { listenTo } from "../engine/signals.js";
import type { Feature } from "../engine/types.js";
import { watchStored } from "../engine/watch.js";
import { escapePattern } from "../manifest/match.js";

/** With no cookie the visitor is undecided. Once there has been one, all that it does not grant is denied. */
export const followCookie =
  (name: string, patterns: [string, RegExp][]): Feature =>
  (engine) => {
    const { host, dataLayer, on } = engine;
    let known: string | undefined;
    const look = (): void => {
      const value = host.cookie?.(name);
      if (value === known) return;
      known = value;
      dataLayer.consent(
        Object.fromEntries(patterns.map(([purpose, grant]) => [purpose, !!value && grant.test(value)])),
      );
    };
    const changes = (host.window as { cookieStore?: EventTarget } | undefined)?.cookieStore;
    look();
    // A withdrawal must not wait for the browser to announce it.
    on("occurrence", look);
    on("dispose", changes ? listenTo(changes, "change", look) : watchStored({ engine, tag: { id: name } }, look));
  };

export const cookieConsent: ConsentSourceType = {
  consentSource: "cookie",
  feature(source, context, needed) {
    const name = requiredText(context, source, "name");
    use(context, "cookies", `cookie:${name}`);
    // By default the cookie lists the granted purposes. A name that is followed by a value is not a plain entry.
    const listed = needed.map((purpose) => [
      purpose,
      `(^|[^\\w-])${escapePattern(purpose)}("?[=:]"?(true|granted|1|yes)\\b|(?![\\w-]|"?\\s*[=:]))`,
    ]);
    const patterns = Object.entries(source.purposes ?? Object.fromEntries(listed)).map(
      ([purpose, grant]): [string, RegExp] => [purpose, pattern(at(context, "purposes", purpose), `${grant}`)],
    );
    return context.link(followCookie, name, patterns);
  },
};
