import { SERVER_FORMAT } from "../manifest/formats.js";
import type { PageMaker } from "./types.js";

export function refuseNewer(file: string, version: unknown, newest: number): void {
  if (!(Number(version) > newest)) return;
  throw Error(`${file} has format version ${version}, and this Tagwright reads up to ${newest}. Update Tagwright.`);
}

/** The maker of pages among the exports of a release's `server.mjs`. */
export function pagesIn(
  file: string,
  { formatVersion, page }: { formatVersion?: number; page?: PageMaker },
): PageMaker {
  refuseNewer(file, formatVersion, SERVER_FORMAT);
  if (!page) throw Error(`${file} is damaged. Build the release again.`);
  return page;
}
