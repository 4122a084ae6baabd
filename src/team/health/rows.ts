import type { Measure, TagReport } from "../../engine/health.js";

export type Counts = Record<Measure, number>;

/** One hour of one release. */
export interface Slice {
  hour: number;
  publication: number;
}

/** A tag's sums in one slice. `squares` adds up the square of each report's attempts, and so tells how they bunch. */
export type Row = Slice & Counts & { squares: number };

/** A firing that is dropped for its params fails without having fired. */
export const attemptsOf = ({ fired = 0, failed = 0, blocked = 0 }: TagReport): number =>
  Math.max(fired, failed + blocked);
