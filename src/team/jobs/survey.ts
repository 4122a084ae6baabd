import { environmentsOf } from "../../authoring/checks/environment.js";
import { asReleased, type Snapshot, snapshotOf } from "../../authoring/diff/snapshot.js";
import { hostsOf } from "../../authoring/gallery/hosts.js";
import { checkManifest, type Loaded } from "../../authoring/index.js";
import { ownCodeIn } from "../../authoring/modules.js";
import { isError } from "../../authoring/problems.js";
import { compileRelay, hasRelayTags } from "../../authoring/relay.js";
import { compileBrowser } from "../../authoring/sides.js";
import { withToolchain } from "../../build/compile.js";
import type { Findings } from "../../engine/compile/context.js";
import { compileServer } from "../../engine/compile/server.js";
import { inBraces } from "../../manifest/placeholders.js";
import type { Tag } from "../../manifest/types.js";

/** What a manifest is, contacts and runs, in a form that two commits can be compared by. */
export interface Survey {
  snapshot: Snapshot;
  /** As a production release would keep it. */
  released: Snapshot;
  environments: string[];
  hosts: string[];
  /** By what holds it: each piece of HTML with a script, and the path of each module and template. */
  code: Map<string, string>;
}

const OWN_SITE = "https://own-site.invalid";

function findIn(loaded: Loaded, { hosts, code }: Pick<Survey, "hosts" | "code">): void {
  const { manifest } = loaded;
  const tagAt = (index: unknown): Tag | undefined => manifest.tags[Number(index)];
  const findings: Findings = {
    contact(_, { starts, open }) {
      const named = starts.map((start) => URL.parse(start, OWN_SITE)).filter((url) => url?.origin !== OWN_SITE);
      hosts.push(
        ...named.flatMap((url) => url?.host || url?.protocol || []),
        ...(open ? [`any that ${inBraces(open)} gives`] : []),
      );
    },
    script: ([, index]) => void code.set(`The HTML of the tag "${tagAt(index)?.id}"`, `${tagAt(index)?.params?.html}`),
    warning() {},
  };
  for (const env of environmentsOf(manifest)) {
    withToolchain(loaded, { env }, (plain) => {
      const toolchain = { ...plain, findings };
      compileBrowser(manifest, toolchain);
      compileServer(manifest, toolchain);
      if (hasRelayTags(manifest, env)) compileRelay(manifest, toolchain);
    });
  }
  for (const { permissions } of loaded.templates.values()) {
    hosts.push(
      ...hostsOf(permissions).flatMap(([, listed]) =>
        listed === "any" ? "any that a gallery template asks for" : listed,
      ),
    );
  }
  for (const { holder, key, place } of ownCodeIn(manifest)) {
    const [top, name] = place;
    const owner = top === "tags" ? `the tag "${tagAt(name)?.id}"` : `"${place.slice(0, -1).join(".")}"`;
    code.set(`The ${key} of ${owner}`, `${holder[key]}`);
  }
}

/** Nothing, if the manifest cannot be read. With errors in it, its hosts and code are not known. */
export async function survey(manifest: string): Promise<Survey | undefined> {
  const { loaded, problems } = await checkManifest(manifest);
  if (!loaded) return;
  const snapshot = snapshotOf(loaded);
  const found: Pick<Survey, "hosts" | "code"> = { hosts: [], code: new Map() };
  if (!problems.some(isError)) findIn(loaded, found);
  const environments = [...new Set(["production", ...environmentsOf(loaded.manifest)])];
  return {
    snapshot,
    released: asReleased(snapshot, "production"),
    environments,
    hosts: [...new Set(found.hosts)].sort(),
    code: found.code,
  };
}
