import { hasBraces } from "../manifest/placeholders.js";

/** Names that no event will have. Only the definition of the `event` trigger reads this. */

/** Google Tag Manager's own events, each with the trigger that hears the same here. */
const GOOGLES = new Map([
  ["js", "{ type: pageView }"],
  ["start", "{ type: pageView }"],
  ["init", "{ type: instantly }"],
  ["init_consent", "{ type: instantly }"],
  ["dom", "{ type: domEvent, name: DOMContentLoaded, element: document }"],
  ["load", "{ type: domEvent, name: load }"],
  ["click", "{ type: click }"],
  ["linkClick", "{ type: click, selector: a }"],
  ["formSubmit", "{ type: submit }"],
  ["historyChange", "{ type: pageView }"],
  ["historyChange-v2", "{ type: pageView }"],
  ["scrollDepth", "{ type: scroll, depth: [25, 50, 75] }"],
  ["elementVisibility", "{ type: visible, selector: .banner }"],
  ["timer", "{ type: timer, interval: 30s }"],
  ["video", "{ type: video }"],
  ["pageError", "{ type: error }"],
  ["triggerGroup", "{ type: pageView }, with the group's other triggers beside it"],
]);

/** Wildcards are whole segments at the end: `shop.*`, `shop.**`. */
const WILDCARD = /^[^*|\\^(]+\.\*\*?$|^\*\*?$/;
const PATTERN = /[|*\\]|^\^|\$$|\.\+|\[.*-.*\]|\)\?/;

function mendOfPattern(name: string): string {
  const names = name.replace(/^\^?\(?(\?:)?|\)?\$?$/g, "").split("|");
  const triggers = names.map((each) => `{ type: event, name: ${JSON.stringify(each.trim())} }`);
  if (names.every((each) => /^[\w :.-]*\w[\w :.-]*$/.test(each))) {
    return names.length > 1 ? `{ type: anyOf, triggers: [${triggers.join(", ")}] }` : triggers.join();
  }
  const isGlob = /^[\w:*-]+$/.test(name);
  const pattern = isGlob ? `^${name.replace(/\*+/g, ".*")}$` : name;
  const filter = `{ variable: "{{event.name}}", matches: '${pattern.replaceAll("'", "''")}' }`;
  return /^\^?\.[*+]\$?$/.test(name)
    ? `{ type: event, name: "**" }`
    : `{ type: event, name: "**", where: [${filter}] }`;
}

/** Why no event will have this name, with the trigger to write instead. */
export function eventNameProblem(name: string, isRaised: (event: string) => boolean): string | undefined {
  if (hasBraces(name) || WILDCARD.test(name) || isRaised(name)) return;
  const instead = name.startsWith("gtm.") && GOOGLES.get(name.slice(4));
  if (instead) return `only Google Tag Manager raises "${name}", and not this container. Write ${instead}.`;
  if (PATTERN.test(name) && !/\S \| \S/.test(name)) {
    return `an event's name is not a pattern, so "${name}" waits for just this text. Write ${mendOfPattern(name)}.`;
  }
  if (name !== name.trim()) return `the name has a space at one end. Write { type: event, name: "${name.trim()}" }.`;
}
