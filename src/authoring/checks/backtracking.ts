import { createRequire } from "node:module";
import type { AnalysisResult, analyse } from "scslre";

type Alternative = AnalysisResult["parsed"]["pattern"]["alternatives"][number];
type Element = Alternative["elements"][number];

/** The analysis itself gets slow on a longer pattern. */
const LONGEST_ANALYSED = 1000;
const REPEAT = /[*+]|\{\d+,\d*\}/g;
const CHARACTERS = [..."a0 /A_-.=\n"];

/** A short text that an alternative matches, where that is easy to find. */
function sampleOf({ elements }: Alternative): string {
  const sample = (element: Element): string => {
    if (element.type === "Character") return String.fromCodePoint(element.value);
    if (element.type === "Quantifier") return sample(element.element).repeat(Math.min(element.min || 1, 5));
    if (element.type === "Group" || element.type === "CapturingGroup")
      return element.alternatives.slice(0, 1).map(sampleOf).join("");
    return (element.type.startsWith("Character") && CHARACTERS.find((char) => RegExp(element.raw).test(char))) || "";
  };
  return elements.map(sample).join("");
}

/** Whether a repeated group has an alternative that its others also match, as `(a|aa)+` has. */
function repeatsOverlap(alternatives: Alternative[], isRepeated: boolean): boolean {
  const overlaps = (own: Alternative): boolean => {
    const sample = sampleOf(own).slice(0, 12);
    const others = alternatives.filter((each) => each !== own).map(({ raw }) => raw);
    return !!sample && RegExp(`^(?:${others.join("|")})+$`).test(sample);
  };
  const inside = (element: Element, repeated: boolean): boolean =>
    element.type === "Quantifier"
      ? inside(element.element, element.max > 10)
      : "alternatives" in element && repeatsOverlap(element.alternatives, repeated);
  return (
    (isRepeated && alternatives.length > 1 && alternatives.some(overlaps)) ||
    alternatives.some(({ elements }) => elements.some((element) => inside(element, false)))
  );
}

/** Whether some text makes a valid pattern try so many ways to match that the page freezes. */
export function canBacktrackBadly(source: string): boolean {
  const repeats = source.match(REPEAT)?.length ?? 0;
  if ((repeats < 3 && !/\)[*+{]/.test(source)) || source.length > LONGEST_ANALYSED) return false;
  // Loaded only now, since few manifests have such a pattern and it takes as long as checking a thousand tags.
  const library: { analyse: typeof analyse } = createRequire(import.meta.url)("scslre");
  try {
    const { parsed, reports } = library.analyse(
      { source: source.replace(/\)\{(\d+,)?\d\d+\}/g, ")+"), flags: "" },
      { assumeRejectingSuffix: true, reportTypes: { Move: false }, maxReports: 20 },
    );
    const trades = reports.filter((report) => report.type === "Trade");
    const rivals = new Set(trades.flatMap(({ startQuant, endQuant }) => [startQuant, endQuant]));
    return (
      reports.some(({ exponential }) => exponential) ||
      rivals.size > 3 ||
      (rivals.size > 2 && trades.some(({ startQuant, endQuant }) => startQuant.end === endQuant.start)) ||
      repeatsOverlap(parsed.pattern.alternatives, false)
    );
  } catch {
    // The library refuses some patterns that browsers take.
    return false;
  }
}
