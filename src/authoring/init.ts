import { randomInt } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, writeFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { InputError } from "./problems.js";
import { manifestJsonSchema } from "./schema/json-schema.js";

const ENVIRONMENTS = `# Values for {{env.NAME}}. A build takes production unless you give it --env.
environments:
  production:
    collector: https://collect.example.com
  staging:
    collector: https://collect-staging.example.com

`;

const settings = (environments = ""): string => `# The container's identity. Keep it the same across releases.
id: ${randomInt(100_000, 1_000_000)}

${environments}# After a change of route, a page view waits this long for the new title.
waitForTitle: 300ms

# Your consent banner tells the visitor's choice with gtag("consent", "update", ...).
consent:
  sources: [gtag]
  # A visitor who refuses and then agrees is counted for the page that is open.
  pageViewOnGrant: true

`;

/** A manifest with the settings that new ones get, and no tag. */
export const emptyManifest = (): string => `${settings()}tags: []\n`;

const manifest = (schema: string): string => `# yaml-language-server: $schema=${schema}

${settings(ENVIRONMENTS)}tags:
  - id: page-view
    name: Count each page view
    triggers:
      - type: pageView
    consent: [analytics_storage]
    template: pixel
    params:
      url: "{{env.collector}}/view?path={{page.path}}"

  - id: purchase
    name: Count each order once
    urls:
      - path: /checkout/*
    triggers:
      - type: event
        name: purchase
    consent: [analytics_storage]
    dedupe: "{{event.data.orderId}}"
    template: pixel
    params:
      url: "{{env.collector}}/order?id={{event.data.orderId}}&value={{event.data.value}}"
`;

const SCENARIOS = `# Visits that "tagwright test" plays against manifest.yaml, with no browser and no network.
formatVersion: 1
scenarios:
  - name: A page view waits for consent
    steps:
      - open: /shoes
        not: [page-view]
      - consent: { analytics_storage: granted }
        expect: [page-view]

  - name: An order counts once, even after a reload
    steps:
      - open: /checkout/done
        consent: { analytics_storage: granted }
      - push: { event: purchase, orderId: A1, value: 20 }
        expect:
          - tag: purchase
            params: { url: "https://collect.example.com/order?id=A1&value=20" }
      - open: /checkout/done
        consent: { analytics_storage: granted }
      - push: { event: purchase, orderId: A1, value: 20 }
        not: [purchase]
`;

/** The schema of the package that is installed for a folder. A link to it stays current through upgrades. */
function installedSchema(dir: string): string | undefined {
  const file = join(dir, "node_modules/tagwright/docs/manifest.schema.json");
  return existsSync(file) ? file : dirname(dir) === dir ? undefined : installedSchema(dirname(dir));
}

/** Writes a starter into a folder, and gives the files' paths. It never overwrites a file. */
export async function init(dir: string): Promise<string[]> {
  const installed = installedSchema(resolve(dir));
  const link = installed ? relative(dir, installed).replaceAll(sep, "/") : "manifest.schema.json";
  const files = {
    "manifest.yaml": manifest(link.startsWith("..") ? link : `./${link}`),
    "manifest.scenarios.yaml": SCENARIOS,
    ...(!installed && { [link]: `${JSON.stringify(manifestJsonSchema(), null, 2)}\n` }),
  };
  try {
    await mkdir(dir, { recursive: true });
    const taken = (await readdir(dir)).find((name) => Object.hasOwn(files, name));
    if (taken) throw new InputError(`${join(dir, taken)} exists already. Name another folder: tagwright init <dir>`);
    for (const [name, text] of Object.entries(files)) await writeFile(join(dir, name), text, { flag: "wx" });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code ? new InputError(`Cannot write to ${dir} (${code}). Name a folder that you may write to.`) : error;
  }
  return Object.keys(files).map((name) => join(dir, name));
}
