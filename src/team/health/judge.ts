import { findRecovery, findShift, type Kind, type Sample, type Shift } from "./detect.js";
import type { Counts, Slice } from "./sums.js";

/** All that is known of one tag, oldest first. `loads` has only those of releases that hold it. */
export interface Figures {
  loads: (Slice & { count: number })[];
  sums: (Slice & Counts)[];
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

function samplesOf<Row extends Slice>(rows: Row[], count: (row: Row) => [trials: number, hits: number]): Sample[] {
  return rows.flatMap((row) => {
    const [trials, hits] = count(row);
    return trials ? { hour: row.hour, publication: row.publication, trials, hits: Math.max(hits, 0) } : [];
  });
}

/** Each rate that is watched, with the kinds of change that it can show. */
function ratesOf({ loads, sums, missing }: Figures): { kinds: Kind[]; param?: string; samples: Sample[] }[] {
  const fired = new Map(sums.map((row) => [keyOf(row), row.fired]));
  const lacking = new Map(missing.map((row) => [`${keyOf(row)} ${row.param}`, row.count]));
  return [
    { kinds: ["stopped", "doubled"], samples: samplesOf(loads, (row) => [row.count, fired.get(keyOf(row)) ?? 0]) },
    // A firing that is dropped for its params fails without having fired.
    {
      kinds: ["failing"],
      samples: samplesOf(sums, (row) => [Math.max(row.fired, row.failed + row.blocked), row.failed + row.blocked]),
    },
    ...[...new Set(missing.map(({ param }) => param))].map((param) => ({
      kinds: ["missing" as const],
      param,
      samples: samplesOf(sums, (row) => [row.fired, Math.min(row.fired, lacking.get(`${keyOf(row)} ${param}`) ?? 0)]),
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
