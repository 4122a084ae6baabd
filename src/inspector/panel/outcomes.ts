import { caveatOf } from "../explain/outcomes.js";
import type { Caveat, Contact, Field, Outcome } from "../explain/types.js";
import { type Child, h, icon } from "./dom.js";
import { badge, data, hasContent, type View, words } from "./parts.js";

/** One round of a tag, with what its vendor got. */

const RESULTS: Record<Outcome["result"], string> = {
  fired: "Fired",
  failed: "Failed",
  held: "Held for consent",
  delayed: "Delayed",
  dropped: "Stopped",
  waiting: "Did not fire",
};

const STATES: Record<Contact["state"], [tone: string, request: string, script: string, call: string]> = {
  pending: ["waiting", "Under way", "Loading", "Queued"],
  kept: ["kept", "Not sent", "Not loaded", "Not sent"],
  sent: ["kept", "Sent", "Requested", "Called"],
  answered: ["fired", "Answered", "Loaded", "Called"],
  unsure: ["unsure", "Unknown", "Unknown", "Unknown"],
  failed: ["failed", "Failed", "Failed", "Failed"],
};

/** Green is for what is known to work. */
export const toneOf = (status: string, caveat?: Caveat): string =>
  caveat?.isDoubt && status === "fired" ? "unsure" : status;

export const statusBadges = (status: string, label: string, caveat?: Caveat): Child => [
  badge(toneOf(status, caveat), label),
  caveat && [" ", badge(caveat.isDoubt ? "unsure" : "kept", caveat.text)],
];

const milliseconds = (time: number): string =>
  time < 1000 ? `${time.toFixed(time < 10 ? 1 : 0)} ms` : `${(time / 1000).toFixed(1)} s`;

function timing({ milliseconds: busy, settledIn, released, contacts = [] }: Outcome): Child {
  if (busy === undefined) return;
  // The time that a stand-in takes says nothing.
  const isTimed = settledIn && !contacts.some(({ state }) => state === "kept");
  const end = settledIn === null ? ", still running" : isTimed ? `, done after ${milliseconds(settledIn)}` : "";
  return h(
    "span.note",
    {},
    released && `Held for consent until #${released}. `,
    `Handler ${milliseconds(busy)}${end}.`,
  );
}

/** A button that shows or hides its content. `head` follows its arrow. */
function fold(
  { choices, choose }: View,
  key: string,
  isOpenAtFirst: boolean,
  head: Child,
  content: () => Child,
): Child {
  const isOpen = choices.folds[key] ?? isOpenAtFirst;
  const onclick = (): void => choose({ folds: { ...choices.folds, [key]: !isOpen } });
  return [
    h("button.fold", { type: "button", "aria-expanded": isOpen, onclick }, icon("unfold"), head),
    isOpen && content(),
  ];
}

/** What a placeholder with no value leaves behind. */
const HOLLOW = /^(|undefined|null|NaN|\[object Object\])$/;

const fieldRow = ({ key, label, value }: Field): HTMLElement =>
  h(
    "tr",
    {},
    h(
      "th",
      { scope: "row" },
      label && h("span", {}, label, " "),
      key !== undefined && h(label ? "span.key" : "span.address", {}, key),
    ),
    h("td", {}, HOLLOW.test(value) ? badge("unsure", value || "empty") : value),
  );

function contactItem(view: View, key: string, isOpen: boolean, contact: Contact): HTMLElement {
  const { kind, title, vendor, fields, state, note } = contact;
  const [tone, request, script, call] = STATES[state];
  const head = [
    h("span", {}, vendor && h("b", {}, vendor, " "), h("span.address", {}, title), " "),
    badge(tone, kind === "script" ? script : kind === "call" ? call : request),
  ];
  const content = (): Child => [
    note && h("p.note", {}, `It ${note}.`),
    fields.length
      ? h("table.fields", {}, h("tbody", {}, fields.map(fieldRow)))
      : !note && h("p.note", {}, "It has no fields."),
  ];
  const isTelling = state === "failed" || (kind !== "script" && kind !== "relay" && fields.length > 0);
  return h("div.contact", {}, fold(view, key, isOpen && isTelling, head, content));
}

/** What came of one round, under a link to its tag or to its entry. `isOpen` unfolds what its vendor got. */
export function outcomeCard(view: View, title: Child, outcome: Outcome, isOpen = false): HTMLElement {
  const { tag, entry, result, reason, doubt, params, contacts = [], moreContacts } = outcome;
  const key = `${entry} ${tag}`;
  const hasStandIn = contacts.some(({ kind, state }) => state === "kept" && (kind === "script" || kind === "call"));
  return h(
    "div.card",
    {},
    h("div.line", {}, title, h("span.badges", {}, statusBadges(result, RESULTS[result], caveatOf(outcome)))),
    reason && h("p", {}, words(reason)),
    doubt !== undefined && h("p", {}, "After the preview's empty answer, it had the error ", h("code", {}, doubt), "."),
    (hasStandIn || doubt !== undefined) &&
      h("p.note", {}, "To try it against the real thing, let the preview send requests."),
    contacts.length > 0 &&
      h(
        "div.contacts",
        {},
        h("h5", {}, "What the vendor gets"),
        contacts.map((contact, index) => contactItem(view, `${key} ${index}`, isOpen, contact)),
        moreContacts && h("p.note", {}, `and ${moreContacts} more`),
      ),
    contacts.length && hasContent(params)
      ? h(
          "div.params",
          {},
          fold(view, key, isOpen, "The tag's params", () => data(params)),
        )
      : data(params),
    timing(outcome),
  );
}
