import type { Caveat, Contact, Explanation, Outcome } from "./types.js";

/** Whether the container took a firing for a success, whatever the inspector has seen of it. */
export const passesForFired = ({ result, hasFailedUnseen }: Outcome): boolean =>
  result === "fired" || !!hasFailedUnseen;

const doubt = (text: string): Caveat => ({ text, isDoubt: true });

export function caveatOf(outcome: Outcome): Caveat | undefined {
  const { result, contacts = [], settledIn } = outcome;
  const has = (state: Contact["state"], ...kinds: Contact["kind"][]): boolean =>
    contacts.some((contact) => contact.state === state && kinds.includes(contact.kind));
  if (result !== "fired") return;
  if (has("kept", "script", "call")) return doubt("Script not loaded");
  if (outcome.doubt !== undefined || outcome.isUnchecked) return doubt("Not checked");
  if (contacts.some(({ state }) => state === "unsure")) return doubt("May not have arrived");
  if (settledIn === null || has("pending", "script", "call")) return doubt("Still running");
  if (has("kept", "request", "relay")) return { text: "Not sent", isDoubt: false };
}

/** A later success must not hide a failure. */
export function caveatOfTag(outcomes: Outcome[]): Caveat | undefined {
  const failed = outcomes.filter(({ result }) => result === "failed").length;
  if (failed) return doubt(`${failed} failed`);
  const caveats = outcomes.flatMap((outcome) => caveatOf(outcome) ?? []);
  return caveats.findLast(({ isDoubt }) => isDoubt) ?? caveats.at(-1);
}

/** Whether any of a tag's latest firings has failed, whatever its status is by now. */
export const hasFailed = ({ status, outcomes }: Explanation): boolean =>
  status === "failed" || outcomes.some(({ result }) => result === "failed");
