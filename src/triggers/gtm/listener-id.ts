/** The keys that do not change what a trigger listens for. */
const LABELS = ["id", "reverse"];

/**
 * What stands for a trigger in `gtm.triggers`. It comes from the trigger's keys, so each use of a named trigger has the
 * same one.
 */
export function listenerId(trigger: object): string {
  const keys = Object.entries(trigger).filter(([key, value]) => value !== undefined && !LABELS.includes(key));
  let hash = 0n;
  for (const character of JSON.stringify(keys.sort(([a], [b]) => (a < b ? -1 : 1)))) {
    hash = BigInt.asUintN(48, hash * 1_000_003n + BigInt(character.codePointAt(0) ?? 0));
  }
  return hash.toString(36);
}
