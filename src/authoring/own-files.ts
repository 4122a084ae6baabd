import { extname } from "node:path";
import { fileURLToPath } from "node:url";

/** The file of one of this package's modules, such as `index`, whether we run from `dist` or from source. */
export const ownModule = (name: string): string =>
  fileURLToPath(new URL(`../${name}${extname(import.meta.url)}`, import.meta.url));

/** The folder that holds all of them. */
export const OWN_FOLDER = fileURLToPath(new URL("..", import.meta.url));
