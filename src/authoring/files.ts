import { randomBytes } from "node:crypto";
import { renameSync } from "node:fs";
import { chmod, mkdir, rm, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { InputError } from "../authoring/problems.js";

export type Files<Content = string> = [name: string, content: Content][];

/**
 * Writes all files under temporary names, and only then renames them, in the order given.
 * A reader never sees half a file, and a failed write leaves the files as they were.
 */
export async function writeTogether(folder: string, files: Files<string | Uint8Array>): Promise<void> {
  const suffix = `.${randomBytes(6).toString("hex")}.tmp`;
  const paths = files.map(([name]) => resolve(folder, name));
  try {
    for (const [name, content] of files) {
      const path = resolve(folder, name);
      const existing = await stat(path).catch(() => undefined);
      if (existing?.isDirectory()) throw Error(`${name} is a folder`);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path + suffix, content);
      if (existing) await chmod(path + suffix, existing.mode);
    }
    // With no await between them, nothing else in this process sees a mix of old and new files.
    for (const path of paths) renameSync(path + suffix, path);
  } catch (error) {
    await Promise.allSettled(paths.map((path) => rm(path + suffix, { force: true })));
    throw new InputError(
      `Cannot write to ${folder}: ${(error as Error).message}. Choose another folder, or free this one.`,
    );
  }
}
