import { findRecovery, findShift, type Kind, type Sample, type Shift } from "./detect.js";
import { attemptsOf, type Row, type Slice } from "./rows.js";

/** All that is known of one tag, oldest first. `loads` has only those of releases that hold it. */
export interface Figures {
  loads: (Slice & { count: number })[];
  sums: Row[];
  missing: (Slice & { param: string; count: number })[];
}

/** An alert as judging needs it. */
export interface Case {
  shift: Shift;
  param?: string;
  /** The first slice after it, once it has closed. */
  until?: Slice;
  /** Whether a person has said that the new rate is right. */
  isExpected?: boolean;
}

export interface Verdict<Known extends Case> {
  begun: Case[];
  recovered: [Known, Slice][];
}

const keyOf = ({ hour, publication }: Slice): string => `${hour} ${publication}`;
const isBefore = (a: Slice, b: Slice): boolean => (a.hour - b.hour || a.publication - b.publication) < 0;

/** Each rate that is watched, with the kinds of change that it can show. */
function ratesOf({ loads, sums, missing }: Figures): { kinds: Kind[]; param?: string; samples: Sample[] }[] {
  const rows = new Map(sums.map((row) => [keyOf(row), row]));
  const lacking = new Map(missing.map((row) => [`${keyOf(row)} ${row.param}`, row.count]));
  const sample = ({ hour, publication }: Slice, trials: number, hits: number, row?: Row): Sample[] =>
    trials ? [{ hour, publication, trials, hits, burst: row ? row.squares / (attemptsOf(row) || 1) : 1 }] : [];
  // Until a tag first fires, its date or its event has not come, and that time says nothing of its usual rate.
  const first = sums.find(({ fired }) => fired);
  const firings = loads.flatMap((slice) => {
    const row = rows.get(keyOf(slice));
    return first && !isBefore(slice, first) ? sample(slice, slice.count, row?.fired ?? 0, row) : [];
  });
  return [
    { kinds: ["stopped", "doubled"], samples: firings },
    { kinds: ["failing"], samples: sums.flatMap((row) => sample(row, attemptsOf(row), row.failed + row.blocked, row)) },
    ...[...new Set(missing.map(({ param }) => param))].map((param) => ({
      kinds: ["missing" as const],
      param,
      samples: sums.flatMap((row) => sample(row, row.fired, lacking.get(`${keyOf(row)} ${param}`) ?? 0, row)),
    })),
  ];
}

/** What has begun and what has ended for one tag. The time of an earlier alert does not count as usual. */
export function judgeTag<Known extends Case>(figures: Figures, cases: Known[]): Verdict<Known> {
  const verdict: Verdict<Known> = { begun: [], recovered: [] };
  for (const { kinds, param, samples } of ratesOf(figures)) {
    const own = cases.filter((known) => kinds.includes(known.shift.kind) && known.param === param);
    const open = own.find(({ until }) => !until);
    if (open) {
      const since = samples.filter((sample) => !isBefore(sample, open.shift.since));
      const first = findRecovery(open.shift, since);
      if (first) verdict.recovered.push([open, { hour: first.hour, publication: first.publication }]);
      continue;
    }
    const history = samples.filter(
      (sample) => !own.some((known) => known.isExpected && isBefore(sample, known.shift.since)),
    );
    const usual = history.filter((sample) =>
      own.every(
        ({ shift, until, isExpected }) =>
          isExpected || isBefore(sample, shift.since) || !isBefore(sample, until as Slice),
      ),
    );
    const hasBeenAccepted = own.some(({ isExpected }) => isExpected);
    for (const kind of kinds) {
      const shift = findShift(kind, usual, history);
      const isAccepted = hasBeenAccepted && shift && usual[0] && !isBefore(usual[0], shift.since);
      if (shift && !isAccepted) verdict.begun.push({ shift, param });
    }
  }
  return verdict;
}
