import type { ServerTags } from "../../ssr/reports.js";

/** What a build of the site holds of its manifest. */
export interface SiteRelease {
  /** The container's address, with the base path and `v`. */
  src: string;
  /** The name of its hashed copy. */
  file: string;
  code: string;
  array: string | false;
  private: string[];
  isDev: boolean;
  /** Present if the manifest has `runOn: server` tags. */
  server?: ServerTags;
}

/** `withTagwright` has the bundler put a module of its own making in the place of this one. */
export function release(): SiteRelease {
  throw Error('Tagwright is not set up. In next.config, write: export default withTagwright("manifest.yaml", config).');
}
