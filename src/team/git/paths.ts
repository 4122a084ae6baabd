import { refuse } from "../refusal.js";

/** Names that a file system may take for `.git`, or that are no name at all. */
const UNSAFE = /^(\.{0,2}|\.git[. ]*|git~\d.*)$|[\\:\p{Cc}\p{Cf}]/iu;

/** Whether a path of a commit may be written to a disk. */
export const isSafePath = (path: string): boolean => !path.split("/").some((name) => UNSAFE.test(name));

/** A path that the API may read or write. Hidden files are left to developers, since they steer git and CI. */
export function checkedPath(path: string): string {
  const names = path.split("/");
  const isPlain = (name: string): boolean =>
    !/^\.|[. ]$|[<>"|?*]|^node_modules$/i.test(name) && Buffer.byteLength(name) <= 200;
  if (path.length <= 500 && isSafePath(path) && names.every(isPlain)) return path;
  return refuse(
    400,
    "That path is not allowed. Write one inside the repository, such as tags/ads.yaml, with no part that starts with a dot.",
  );
}
