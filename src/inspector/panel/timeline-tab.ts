import { caveatOf } from "../explain/outcomes.js";
import type { Entry, Outcome, StateChange } from "../explain/types.js";
import { type Child, h, icon } from "./dom.js";
import { outcomeCard } from "./outcomes.js";
import {
  badge,
  type Detail,
  data,
  empty,
  hasContent,
  hasWords,
  link,
  list,
  searchBox,
  section,
  split,
  tree,
  type View,
} from "./parts.js";

const COUNTED: Record<Outcome["result"], string> = {
  failed: "failed",
  fired: "fired",
  held: "held",
  delayed: "delayed",
  dropped: "stopped",
  waiting: "not fired",
};

const MOST_UNFOLDED = 3;

const clockOf = (time: number): string => new Date(time).toTimeString().slice(0, 8);

const tally = (outcomes: Outcome[]): Child =>
  Object.entries(COUNTED).map(([result, text]) => {
    const those = outcomes.filter((outcome) => outcome.result === result);
    const tone = those.some((outcome) => caveatOf(outcome)?.isDoubt) ? "unsure" : result;
    return those.length > 0 && badge(tone, `${those.length} ${text}`);
  });

const changeRow = ({ path, before, after }: StateChange): HTMLElement =>
  h("tr", {}, h("th", { scope: "row" }, path), h("td", {}, tree(before)), h("td", {}, tree(after)));

function detailOf(view: View, entry: Entry): Detail {
  const { report, choices, choose, onStart } = view;
  const { number, name, detail, time, by, outcomes, changes = [] } = entry;
  const names = new Map(report.tags.map((tag) => [tag.id, tag.name]));
  const card = (outcome: Outcome): HTMLElement =>
    outcomeCard(
      view,
      link(names.get(outcome.tag) ?? outcome.tag, () => choose({ tab: "tags", tag: outcome.tag }, "h3")),
      outcome,
      outcomes.filter(hasRun).length <= MOST_UNFOLDED,
    );
  const cards = (title: string, those: Outcome[]): Child =>
    those.length > 0 &&
    section(
      title,
      those.slice(0, choices.rows).map(card),
      those.length > choices.rows && h("p.note", {}, `and ${those.length - choices.rows} more`),
    );
  const hasRun = ({ result }: Outcome): boolean => result === "fired" || result === "failed";
  const columns = ["Path", "Before", "After"].map((text) => h("th", { scope: "col" }, text));
  return {
    key: number,
    title: name,
    about: [`#${number}`, clockOf(time), by && `raised by ${names.get(by) ?? by}`, entry.kind !== "event" && detail]
      .filter(Boolean)
      .join(" · "),
    action:
      onStart &&
      !!entry.trigger &&
      h("button.plain", { type: "button", onclick: () => onStart(entry) }, "New tag from this"),
    close: () => choose({ entry: undefined }, `[data-key="${number}"] > .row`),
    content: [
      cards("Fired", outcomes.filter(hasRun)),
      cards(
        "Did not fire",
        outcomes.filter((outcome) => !hasRun(outcome)),
      ),
      !outcomes.length && section("Tags", h("p.note", {}, "No tag acted on this.")),
      hasContent(entry.data) && section("Data", data(entry.data)),
      changes.length > 0 &&
        section(
          "Change of the state",
          h("table.changes", {}, h("thead", {}, h("tr", {}, columns)), h("tbody", {}, changes.map(changeRow))),
        ),
    ],
  };
}

export function timelineTab(view: View): HTMLElement {
  const { report, choices, choose } = view;
  const rows = report.timeline
    .filter(({ name, detail, outcomes }) =>
      hasWords(choices.entrySearch, name, detail, ...outcomes.map(({ tag }) => tag)),
    )
    .reverse()
    .map(({ number, kind, name, detail, time, by, outcomes }) => ({
      key: number,
      isChosen: number === choices.entry,
      choose: () => choose({ entry: number }, "h3"),
      content: () =>
        h(
          `span.entry.${kind}`,
          {},
          h("span.kind", {}, icon(kind)),
          h("span.line", {}, h("span.name", {}, name, " "), tally(outcomes)),
          h(
            "span.line.note",
            {},
            h("span.about", {}, " ", [detail, by && `raised by ${by}`].filter(Boolean).join(" · ")),
            h("span.when", {}, ` ${clockOf(time)} · #${number}`),
          ),
        ),
    }));
  const dropped = (report.timeline[0]?.number ?? 1) - 1;
  const content = [
    rows.length
      ? list(view, "Timeline, latest first", rows)
      : empty("Nothing matches", "Search by an event's name or a tag's id."),
    dropped > 0 && h("p.note.padded", {}, `${dropped.toLocaleString("en")} earlier entries are no longer kept.`),
  ];
  const chosen = report.timeline.find(({ number }) => number === choices.entry);
  return split(
    searchBox("Search the timeline", choices.entrySearch, (entrySearch) => choose({ entrySearch })),
    content,
    chosen && detailOf(view, chosen),
    empty("Choose an entry", "See its data, how it changed the state, and what each tag made of it."),
  );
}
