import { readFile } from "node:fs/promises";
import { join } from "node:path";

const INTERVAL = 1000;

/** A folder's `release.json` is written last, so a new one means that the whole release is there. */
export const stampOf = (folder: string): Promise<string | undefined> =>
  readFile(join(folder, "release.json"), "utf8").catch(() => undefined);

/**
 * Calls `take` for each release that follows the one with this stamp. A release that it fails on is told of once, and
 * tried again when the folder next changes. It gives the way to stop, and keeps no process alive.
 */
export function followFolder(
  folder: string,
  stamp: string | undefined,
  take: () => Promise<void>,
  fail: (error: unknown) => void,
): () => Promise<void> {
  let known = stamp;
  let looking: Promise<void> | undefined;
  const look = async (): Promise<void> => {
    const now = await stampOf(folder);
    if (now === undefined || now === known) return;
    known = now;
    await take().catch(fail);
  };
  const timer = setInterval(() => {
    looking ??= look().finally(() => {
      looking = undefined;
    });
  }, INTERVAL).unref();
  return async () => {
    clearInterval(timer);
    await looking;
  };
}
