// Builds the shop's container and serves the shop. PORT picks the port.
import { join } from "node:path";
import { build } from "tagwright/build";
import { startShop } from "./shop.mjs";

const manifest = join(import.meta.dirname, "../manifests/shop.yaml");
const release = join(import.meta.dirname, "release");

await build(manifest, { out: release });
const shop = await startShop({ release, port: Number(process.env.PORT ?? 3000) });
console.log(`Shop: ${shop.url}`);

for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => shop.close().then(() => process.exit()));
