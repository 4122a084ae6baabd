import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { createRelay } from "tagwright/relay";
import { startMetaStandIn } from "./meta-stand-in.mjs";

const ACCESS_TOKEN = "demo-token";

/** Runs the release's relay against a stand-in for Meta. What that accepts shows among the collector's hits. */
export async function startRelay(release, collector) {
  const meta = await startMetaStandIn({
    pixelId: "1234567890",
    accessToken: ACCESS_TOKEN,
    onEvent: ({ event_name: name, custom_data: { value, currency }, user_data: { em } }) =>
      collector.record("meta", name, { value, currency, em: em?.[0] }),
  });
  const data = await mkdtemp(join(tmpdir(), "tagwright-demo-"));
  const relay = await createRelay(release, {
    data,
    env: { META_API: meta.url, META_TOKEN: ACCESS_TOKEN },
    log: { info() {}, warn: console.warn, error: console.error },
  });
  return {
    respond: getRequestListener(relay.fetch, { overrideGlobalObjects: false }),
    async close() {
      await relay.close();
      await meta.close();
      await rm(data, { recursive: true });
    },
  };
}
