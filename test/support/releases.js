import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** A YAML manifest with one pixel. */
export const pixelManifest = (url, settings = "") => `id: 1
${settings}
tags:
  - id: view
    name: Page view
    notes: Asked for by the board
    triggers: [{ type: pageView }]
    template: pixel
    params: { url: "${url}" }
`;

/** The text of every file below a folder, by its path. */
export const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );
