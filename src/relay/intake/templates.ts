import type { Received, RelayTag } from "../../manifest/relay.js";
import type { NewCookie } from "../../sandbox/server/host.js";
import type { Code } from "../code.js";
import { headerOf, valuesOf } from "../gallery/cookies.js";
import type { BrowserAnswer } from "../gallery/tasks.js";
import type { Logger } from "../log.js";
import { isUnjudged } from "../queue/deliveries.js";
import type { NewDelivery } from "../queue/queue.js";
import { type Description, hasTemplates } from "../release.js";
import type { Jar } from "./cookies.js";
import { encodeCookie, narrowed, partsReader, scrubbedCookies } from "./request-parts.js";

/** Browsers take no longer cookie, and proxies no answer with many more. */
const LONGEST_COOKIE = 4096;
const MOST_COOKIES = 30;
const MOST_PIXELS = 100;
/** After this many runs in a row that did not end, a tag is not run at intake for a while. */
const MOST_STOPS = 3;
const REST_TIME = 60_000;

/** What gallery templates add to the answer to a browser. */
export interface Reply {
  /** The values of `Set-Cookie` headers. */
  cookies: string[];
  pixels?: string[];
}

/** The intake's work for tags that use gallery templates. Nothing for a release that has none. */
export function templateIntake(
  { release, code, log }: { release: Description; code: Code; log: Logger },
  scrub: (event: Received) => void,
) {
  if (!hasTemplates(release)) return;
  const tags = new Map(release.tags.map((tag) => [tag.id, tag]));
  const allNeeds = [...new Set(release.tags.flatMap(({ request = [] }) => request))];
  const stops = new Map<string, { count: number; until: number }>();

  /** Whatever goes wrong here, the event is stored, and its delivery tells of the fault. */
  const ask = async (tag: string, event: Received): Promise<BrowserAnswer | undefined> => {
    const { count = 0, until = 0 } = stops.get(tag) ?? {};
    if (Date.now() < until) return;
    const answer = await code.answerBrowser(tag, JSON.stringify(event)).catch(() => undefined);
    if (answer && !answer.isStopped) stops.delete(tag);
    else if (count + 1 < MOST_STOPS) stops.set(tag, { count: count + 1, until: 0 });
    else {
      stops.set(tag, { count, until: Date.now() + REST_TIME });
      log.error({ tag }, "A template keeps failing at intake, and sets no cookies for a minute.");
    }
    return answer;
  };

  /** Leaves only what this tag may read. `newer` are cookies that the request's answer sets. */
  const narrow = (event: Received, { request: needs, gallery, cookies }: RelayTag, newer: Record<string, string[]>) => {
    const all = Object.entries({ ...event.request?.cookies, ...scrubbedCookies(scrub, newer) });
    const current = Object.fromEntries(all.filter(([, values]) => values.length));
    event.request = needs && narrowed({ ...event.request, cookies: current }, needs);
    if (gallery)
      event.cookies = Object.fromEntries(Object.entries(event.cookies).filter(([name]) => cookies.includes(name)));
  };

  const mayBeSet = (cookie: NewCookie): boolean =>
    headerOf(cookie).length <= LONGEST_COOKIE && cookie.name in scrubbedCookies(scrub, { [cookie.name]: [""] });

  return {
    /** Gives each event what any tag may read of the request, since filters may need it. */
    addRequest(events: Received[], request: Request, isBrowser: boolean): void {
      const partsOf = partsReader(request, isBrowser, scrub);
      for (const event of events) event.request = narrowed(partsOf(event), allNeeds);
    },

    /** Makes each delivery's event its tag's own, and runs the templates that have something for the browser. */
    async complete(deliveries: NewDelivery[], jar?: Jar): Promise<(fired: number[]) => Reply> {
      const made = Object.entries(jar?.values ?? {}).filter(([name, value]) => value !== jar?.sent[name]);
      let newer = Object.fromEntries(made.map(([name, value]) => [name, value ? [encodeCookie(value)] : []]));
      const answers: (BrowserAnswer | undefined)[] = [];

      for (const [index, delivery] of deliveries.entries()) {
        const tag = tags.get(delivery.tag) as RelayTag;
        const event: Received = JSON.parse(delivery.event);
        narrow(event, tag, newer);
        // No cookie is set for a tag that has not said yet whether it fires.
        const isRun = jar && tag.gallery?.answersBrowser && !delivery.reason && !isUnjudged(delivery.event);
        const answer = isRun ? await ask(tag.id, event) : undefined;
        if (answer) {
          const seen = valuesOf(answer.seen.filter(mayBeSet));
          narrow(event, tag, seen);
          event.request = { ...event.request, pixels: answer.pixels.length || undefined };
          newer = { ...newer, ...seen };
          answers[index] = answer;
        }
        delivery.event = JSON.stringify(event);
      }

      return (indexes) => {
        const fired = indexes.flatMap((index) => answers[index] ?? []);
        const cookies = fired.flatMap((answer) => answer.cookies.filter(mayBeSet));
        const latest = new Map(cookies.map((each) => [`${each.name};${each.domain};${each.path}`, headerOf(each)]));
        const pixels = fired.flatMap((answer) => answer.pixels).slice(0, MOST_PIXELS);
        return { cookies: [...latest.values()].slice(0, MOST_COOKIES), pixels: pixels.length ? pixels : undefined };
      };
    },
  };
}
