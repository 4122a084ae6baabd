import { addressesHolding, type Needs } from "../../authoring/samples/addresses.js";
import { markupOf, type Sketch, sketch, sketchesFor } from "../../authoring/samples/markup.js";
import { ElementSample, valuesFor } from "../../authoring/samples/values.js";
import { parseDuration } from "../../manifest/time.js";
import type { Trigger } from "../../manifest/types.js";
import { numbersIn } from "../../triggers/gtm/listeners.js";

/** For each of Google's triggers: the steps of a scenario that bring it about, and the values that its event then has. */

export interface Happening {
  step: Record<string, unknown>;
  /** By their keys under `gtm`. */
  keys: Record<string, unknown>;
  /** What must be in the page from the start. */
  html?: string;
  /** The text of its element. */
  text?: string;
}

export interface Wishes {
  site: string;
  needs: Needs;
  /** The names of the variables that give the text of the last element. */
  textVariables: string[];
}

type Keys = Trigger & Record<string, unknown>;

/** A value that the filters want of an input, if they want one. Of those that only forbid some, none is needed. */
function wanted({ needs }: Wishes, name: string): string | undefined {
  const matches = needs.get(name) ?? [];
  const [value] = matches.length ? valuesFor([...matches, { equals: "" }]).concat(valuesFor(matches)) : [];
  return value === undefined || value === "" ? undefined : String(value);
}

interface Made {
  html: string;
  selector: string;
  keys: Happening["keys"];
  text: string;
}

function selectorOf(chain: Sketch[], { name, attributes, before }: Sketch): string {
  const id = attributes.get("id") ?? "";
  if (/^[a-z][\w-]*$/i.test(id)) return `#${id}`;
  if (chain.length === 1 && !before) return `${name}`;
  attributes.set("data-target", "");
  return "[data-target]";
}

/** Elements with the id, classes, address and text that are wanted. `kind` is the name that one must have. */
function elementsFor(wishes: Wishes, kind?: "a" | "form", selector?: string): Made[] {
  const { site, needs, textVariables } = wishes;
  const [sample] = valuesFor(needs.get("data.gtm.element") ?? []);
  const selectors = [selector ?? (sample instanceof ElementSample ? sample.selectors[0] : undefined) ?? []].flat();
  const text = textVariables.map((name) => wanted(wishes, `var.${name}`)?.trim()).find(Boolean) ?? "";
  const urlNeeds = needs.get("data.gtm.elementUrl");
  const own = valuesFor(urlNeeds ?? [])
    .filter((value) => /^(mailto|tel|sms):/.test(`${value}`))
    .map(String);
  const urls = urlNeeds || kind ? [...own, ...addressesHolding(urlNeeds ?? [], site)].slice(0, 6) : [""];

  return urls.flatMap((wantedUrl) =>
    (selectors[0] ? sketchesFor(selectors[0]) : [[sketch()]]).flatMap((chain) => {
      const element = chain.at(-1) as Sketch;
      const { attributes } = element;
      element.name ??= kind ?? (wantedUrl ? "a" : selector ? "div" : "button");
      if (kind && element.name !== kind) return [];
      const classes = [attributes.get("class"), wanted(wishes, "data.gtm.elementClasses")].filter(Boolean);
      const urlKey = { a: "href", form: "action" }[element.name];
      const given = {
        id: attributes.get("id") ?? wanted(wishes, "data.gtm.elementId"),
        class: classes[1]?.split(" ").includes(`${classes[0]}`) ? classes[1] : classes.join(" "),
        ...(urlKey && {
          [urlKey]: attributes.get(urlKey) ?? wantedUrl,
          target: attributes.get("target") ?? wanted(wishes, "data.gtm.elementTarget"),
        }),
      };
      for (const [name, value] of Object.entries(given)) if (value) attributes.set(name, value);
      const address = attributes.get(urlKey ?? "src");
      const keys = {
        element: new ElementSample(selectors),
        elementId: attributes.get("id") ?? "",
        elementClasses: attributes.get("class") ?? "",
        elementTarget: (urlKey && attributes.get("target")) ?? "",
        elementUrl: address ? (URL.parse(address, site)?.href ?? address) : "",
      };
      const found = selectorOf(chain, element);
      const html = markupOf(chain, text);
      return { html, selector: found, keys, text: html === markupOf(chain) ? "" : text };
    }),
  );
}

const acting =
  (action: "click" | "submit", kind?: "a" | "form") =>
  (_: Keys, wishes: Wishes): Happening[] =>
    elementsFor(wishes, kind).map(({ html, selector, ...rest }) => ({
      step: { [action]: selector, in: html },
      ...rest,
    }));

const depths = (written: unknown, direction: string): Happening[] =>
  [written ?? []].flat().flatMap((each) =>
    numbersIn(each).map((depth) => {
      const isPixels = `${each}`.endsWith("px");
      return {
        step: { scroll: isPixels ? `${depth}px` : depth, direction: direction === "vertical" ? undefined : direction },
        keys: { scrollThreshold: depth, scrollUnits: isPixels ? "pixels" : "percent", scrollDirection: direction },
      };
    }),
  );

/** A scenario's page is this many pixels long. */
const PAGE_SIZE = 20_000;

const PLAYER = '<iframe src="https://www.youtube.com/embed/sample?enablejsapi=1"></iframe>';

const HAPPENINGS: Record<string, (trigger: Keys, wishes: Wishes) => Happening[]> = {
  gtmClick: acting("click"),
  gtmLinkClick: acting("click", "a"),
  gtmFormSubmit: acting("submit", "form"),
  gtmElementVisibility: ({ elements, duration }, wishes) =>
    elementsFor(wishes, undefined, `${elements}`).map(({ html, selector, keys, text }) => ({
      step: { see: selector, for: duration || undefined },
      keys: { ...keys, visibleRatio: 100 },
      html,
      text,
    })),
  gtmScrollDepth: ({ depth, sideways }) =>
    [...depths(depth, "vertical"), ...depths(sideways, "horizontal")].filter(
      ({ keys }) => Number(keys.scrollThreshold) <= (keys.scrollUnits === "pixels" ? PAGE_SIZE : 100),
    ),
  gtmTimer({ interval, limit }) {
    const pause = parseDuration(interval) ?? 0;
    return Array.from({ length: pause ? Math.min(Number(limit) || 20, 20) : 0 }, (_, index) => ({
      step: { wait: (index + 1) * pause },
      keys: { timerEventNumber: index + 1, timerInterval: pause, timerElapsedTime: (index + 1) * pause },
    }));
  },
  gtmError: (_, wishes) => {
    const errorMessage = wanted(wishes, "data.gtm.errorMessage") ?? "Something failed";
    return [{ step: { error: errorMessage }, keys: { errorMessage } }];
  },
  gtmHistoryChange: (_, wishes) =>
    ["pushState", "replaceState"].map((historyChangeSource) => {
      const newUrlFragment = encodeURI(wanted(wishes, "data.gtm.newUrlFragment") ?? "");
      return {
        step: { navigate: `#${newUrlFragment}`, replace: historyChangeSource === "replaceState" || undefined },
        keys: { historyChangeSource, newUrlFragment, oldUrlFragment: "" },
      };
    }),
  gtmVideo({ on = [], percent }, wishes) {
    const videoTitle = wanted(wishes, "data.gtm.videoTitle") ?? "Sample";
    const moments: [status: string, percent: number][] = [
      ...(on.includes("start") ? [["start", 0] satisfies [string, number]] : []),
      ...numbersIn(percent)
        .filter(Boolean)
        .map((each): [string, number] => ["progress", each]),
      ...(on.includes("complete") ? [["complete", 100] satisfies [string, number]] : []),
    ];
    return moments.map(([videoStatus, videoPercent]) => ({
      step: { video: "iframe", data: { title: videoTitle } },
      keys: { videoProvider: "youtube", videoStatus, videoPercent, videoTitle },
      html: PLAYER,
    }));
  },
};

/** Nothing for a trigger that is no listener of Google's. */
export const happeningsOf = (trigger: Trigger, wishes: Wishes): Happening[] | undefined =>
  HAPPENINGS[`${trigger.type}`]?.({ ...trigger }, wishes);
