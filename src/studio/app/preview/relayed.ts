import { caveatOfTag } from "../../../inspector/explain/outcomes.js";
import type { Outcome, Report } from "../../../inspector/explain/types.js";
import { say } from "../../../manifest/words.js";
import type { Relayed } from "../../preview/protocol.js";
import { call, preview } from "../state/server.js";

/** The page knows only that it has forwarded an event. The studio's server says what the relay would make of it. */

const MOST_AT_ONCE = 20;

/** By event, for the container that is in the preview. One that has been asked about has no value yet. */
let answers = new Map<string, Relayed | undefined>();
let build: string | undefined;

const eventOf = ({ contacts }: Outcome): string | undefined => contacts?.find(({ event }) => event)?.event;

function withAnswer(outcome: Outcome): Outcome {
  const event = eventOf(outcome);
  if (!event) return outcome;
  const { result, problem, contacts = [] } = answers.get(event) ?? {};
  const known = { ...outcome, contacts: [...contacts, ...(outcome.contacts ?? [])] };
  if (outcome.result === "failed" || result === "fired") return known;
  if (!result) return { ...known, settledIn: null };
  if (result === "failed") return { ...known, result, reason: say`failed on the relay: ${problem}` };
  if (result === "unchecked")
    return { ...known, isUnchecked: true, reason: [`was not tried on the relay: ${problem}`] };
  return {
    ...known,
    result,
    reason: ["would be dropped by the relay: by a condition, a filter, consent or a drop rule"],
  };
}

function ask(events: string[], onAnswer: () => void): void {
  const mine = answers;
  for (const event of events) mine.set(event, undefined);
  void call<Relayed[]>("relayed", { events, userAgent: navigator.userAgent })
    .catch(({ message }: Error) => events.map((): Relayed => ({ result: "unchecked", problem: message, contacts: [] })))
    .then((all) => {
      for (const [index, event] of events.entries()) mine.set(event, all[index]);
      onAnswer();
    });
}

/** The report with what is known of the relay's side. It asks for the rest, and calls back when that has come. */
export function withRelayed(report: Report, onAnswer: () => void): Report {
  const outcomes = [...report.timeline, ...report.tags].flatMap((each) => each.outcomes);
  const events = new Set(outcomes.flatMap((outcome) => eventOf(outcome) ?? []));
  if (!events.size) return report;
  const { state, build: latest } = preview.peek();
  answers = build === latest ? answers : new Map();
  build = latest;
  for (const event of answers.keys()) if (!events.has(event)) answers.delete(event);
  const unknown = [...events].filter((event) => !answers.has(event)).slice(-MOST_AT_ONCE);
  if (unknown.length && state === "current") ask(unknown, onAnswer);

  const tags = report.tags.map((tag) => {
    if (!tag.outcomes.some(eventOf)) return tag;
    const own = tag.outcomes.map(withAnswer);
    const { result, reason = tag.reason } = own.at(-1) ?? {};
    const known = { ...tag, outcomes: own, caveat: result === "failed" ? undefined : caveatOfTag(own) };
    if (result === "failed") return { ...known, status: result, label: "Failed", reason };
    return result === "dropped" ? { ...known, status: "waiting" as const, label: "Stopped", reason } : known;
  });
  return {
    ...report,
    tags,
    timeline: report.timeline.map((entry) => ({ ...entry, outcomes: entry.outcomes.map(withAnswer) })),
  };
}
