import { resolve } from "node:path";
import { type CheckOptions, loadManifest } from "../../authoring/index.js";
import { buildContainer } from "../../build/container.js";
import { withRecorder } from "../../build/debug.js";
import { findScenarioFiles, readScenarioFile } from "../../testing/files.js";
import { Snapshots } from "../../testing/snapshots.js";
import type { Packed } from "./protocol.js";

/** Reads and builds all that playing a manifest's scenarios takes, and plays none. `texts` are unsaved ones. */
export async function packSuite(manifest: string, isDebug: boolean, texts?: CheckOptions["texts"]): Promise<Packed> {
  const { loaded } = await loadManifest(manifest, { texts });
  const packed: Packed = { array: loaded.manifest.dataLayer?.array ?? "dataLayer", containers: {}, cases: [] };
  for (const file of await findScenarioFiles(manifest, [])) {
    const snapshots = new Snapshots(file);
    await snapshots.read();
    for (const { scenario, settings, locate } of await readScenarioFile(
      file,
      loaded.manifest,
      texts?.get(resolve(file)),
    )) {
      const { env = "production", snapshot = true } = settings;
      const recorded = snapshot ? snapshots.recorded.get(`${scenario.name}`) : undefined;
      const steps = scenario.steps.map((_, index) => locate(["steps", index]));
      packed.cases.push({ scenario, settings, env, recorded, locations: { name: locate(["name"]), steps } });
    }
  }
  for (const env of new Set(packed.cases.map((each) => each.env))) {
    const inEnv = (await loadManifest(manifest, { env, texts })).loaded;
    const options = isDebug ? { env, observe: withRecorder(inEnv), minify: false } : { env, isForScenarios: true };
    packed.containers[env] = (await buildContainer(inEnv, options)).code;
  }
  return packed;
}
