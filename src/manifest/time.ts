const MILLISECONDS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, min: 6e4, h: 36e5, d: 864e5 };

/** A duration in milliseconds, or undefined if it is none. */
export function parseDuration(duration: unknown): number | undefined {
  const [, amount, unit = "ms"] = /^(\d+(?:\.\d+)?) ?(ms|s|min|m|h|d)?$/.exec(String(duration).trim()) ?? [];
  return amount === undefined ? undefined : Number(amount) * (MILLISECONDS[unit] ?? 1);
}

/** A `Date` or ISO text in epoch milliseconds, or undefined if it is neither. Text without a zone is UTC. */
export function parseDate(date: unknown): number | undefined {
  if (date instanceof Date) return Number.isNaN(date.getTime()) ? undefined : date.getTime();
  const iso = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?)?$/;
  const [, day, clock = "00:00", zone = "Z"] = iso.exec(String(date).trim()) ?? [];
  const time = Date.parse(`${day}T${clock}${zone}`);
  // Date.parse rolls 30 February over into March.
  return Number.isNaN(time) || new Date(`${day}T00:00Z`).toISOString().slice(0, 10) !== day ? undefined : time;
}
