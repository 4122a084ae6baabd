// Builds the shop's container, and serves the shop and its studio. PORT picks the shop's port.
import { join } from "node:path";
import { build } from "tagwright/build";
import { dev } from "../dist/studio/dev.js";
import { startShop } from "./shop.mjs";

const manifest = join(import.meta.dirname, "../manifests/shop.yaml");
const release = join(import.meta.dirname, "release");

await build(manifest, { out: release });
const shop = await startShop({ release, port: Number(process.env.PORT ?? 3000) });
// The preview shows the draft's tags, so no server may write those of the last release into it.
const studio = await dev(manifest, { out: release, site: shop.snippetUrl });
console.log(`Shop: ${shop.url}\nStudio: ${studio.url}`);

for (const signal of ["SIGINT", "SIGTERM"]) {
  process.once(signal, () => Promise.all([shop.close(), studio.close()]).then(() => process.exit()));
}
