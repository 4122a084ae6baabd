import { refuse } from "../refusal.js";

const WINDOW = 15 * 60_000;
/** Most failures in that time. One address has fewer for an account than all have, so it cannot lock its owner out. */
const MOST = { pair: 5, address: 20, account: 50 };

/** Limits the attempts to sign in. An attempt counts as it starts, and the function that it gives takes it back. */
export function limitAttempts(): (network: string, account: string) => () => void {
  const counts = new Map<string, { count: number; since: number }>();
  return (network, account) => {
    const now = Date.now();
    // A map keeps its order, so the oldest come first.
    for (const [key, { since }] of counts) if (now - since < WINDOW || !counts.delete(key)) break;
    const keys = { pair: `${network} ${account}`, address: network, account: ` ${account}` };
    const entries = (["pair", "address", "account"] as const).map((kind) => {
      const entry = counts.get(keys[kind]) ?? { count: 0, since: now };
      if (entry.count < MOST[kind]) return [keys[kind], entry] as const;
      const retryAfter = Math.ceil((entry.since + WINDOW - now) / 1000);
      return refuse(429, `Too many attempts. Try again in ${Math.ceil(retryAfter / 60)} minutes.`, { retryAfter });
    });
    for (const [key, entry] of entries) counts.set(key, Object.assign(entry, { count: entry.count + 1 }));
    return () => {
      for (const [, entry] of entries) entry.count--;
    };
  };
}
