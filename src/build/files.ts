import { randomBytes } from "node:crypto";
import { mkdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../authoring/problems.js";

/**
 * Writes all files under temporary names, and only then renames them, in the order given.
 * A reader never sees half a file, and a failed write leaves the folder as it was.
 */
export async function writeTogether(folder: string, files: [name: string, content: string][]): Promise<void> {
  const suffix = `.${randomBytes(6).toString("hex")}.tmp`;
  const paths = files.map(([name]) => join(folder, name));
  try {
    for (const [name, content] of files) {
      const path = join(folder, name);
      if ((await stat(path).catch(() => undefined))?.isDirectory()) throw Error(`${name} is a folder`);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path + suffix, content);
    }
    for (const path of paths) await rename(path + suffix, path);
  } catch (error) {
    await Promise.allSettled(paths.map((path) => rm(path + suffix, { force: true })));
    throw new InputError(
      `Cannot write to ${folder}: ${(error as Error).message}. Choose another folder, or free this one.`,
    );
  }
}
