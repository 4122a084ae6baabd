export const STATUSES = ["start", "pause", "progress", "complete"] as const;
export type Status = (typeof STATUSES)[number];

/** What a `video` trigger waits for, with its defaults filled in. */
export function momentsOf({ on, percent }: { on?: Status[]; percent?: number[] }): {
  statuses: Status[];
  percents: number[];
} {
  const usual: Status[] = percent === undefined ? ["start", "complete"] : ["progress"];
  const statuses = [on ?? usual].flat();
  return { statuses, percents: statuses.includes("progress") ? [percent ?? [25, 50, 75]].flat().map(Number) : [] };
}
