import { expect } from "vitest";
import { model } from "./model.js";
import { randomLiveSignal } from "./random-tags.js";

export const randomSignals = (random) => random.list(30, 100, () => randomLiveSignal(random));

/** Says a signal as a page can before the container is there. It also runs in a browser. */
export function queueSignal(window, navigate, [call, ...args]) {
  if (call === "navigate") navigate(null, "", args[0]);
  else if (call === "trigger") window._ddm.trigger(...args);
  else if (call === "consent") window._ddm.consent(...args);
  else window._ddm.e.push(() => window._ddm[call](...args));
}

/** The firings at start-up, which takes in the queued signals, and then those for each live signal. */
export function modelled(tags, signals, queued = []) {
  const { play, log } = model(tags, queued);
  return [log.splice(0), ...signals.map((signal) => play(signal) ?? log.splice(0))];
}

/** Compares line by line, so that a failure shows its signal. */
export function expectSame(actual, expected, tags, signals) {
  const lines = (firings) => firings.map((fired, index) => `${JSON.stringify(signals[index - 1] ?? "start")} ${fired}`);
  expect(lines(actual), JSON.stringify(tags)).toEqual(lines(expected));
  return expected.flat().length;
}
