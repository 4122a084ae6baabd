import type { Loaded } from "../../authoring/index.js";
import { InputError } from "../../authoring/problems.js";
import { relayFiles } from "../../build/relay-module.js";
import { PLAIN_MARK } from "../../manifest/relay.js";
import type { DryRelay } from "../../relay/dry.js";
import type { Relayed } from "../preview/protocol.js";
import { tryEvents } from "./relay-trial.js";

/** The text of a draft's `relay.mjs`. */
export async function relayTextOf(loaded: Loaded, env: string): Promise<string> {
  const [[, text] = []] = await relayFiles(loaded, env);
  if (!text) throw new InputError("the draft has no relay tag");
  return text;
}

/** The relay of the latest draft that was asked about. It sends and stores nothing. Calls must take turns. */
export class DraftRelay {
  #open?: { loaded: Loaded; text: string; relay: DryRelay };

  async #relayOf(loaded: Loaded, env: string): Promise<DryRelay> {
    if (this.#open?.loaded === loaded) return this.#open.relay;
    const text = await relayTextOf(loaded, env);
    if (this.#open?.text !== text) await this.close();
    const { openDryRelay } = await import("../../relay/dry.js");
    // Without its mark it runs in a process of its own. This one could never unload each draft's module.
    const relay = this.#open?.relay ?? (await openDryRelay(text.replace(PLAIN_MARK, "")));
    this.#open = { loaded, text, relay };
    return relay;
  }

  /** What it would make of each event, which the container has forwarded for one tag. */
  async run(loaded: Loaded | undefined, env: string, events: string[], userAgent: string): Promise<Relayed[]> {
    if (!loaded) throw new InputError("the draft has errors");
    return tryEvents(await this.#relayOf(loaded, env), { tags: loaded.manifest.tags, events, userAgent });
  }

  async close(): Promise<void> {
    const relay = this.#open?.relay;
    this.#open = undefined;
    await relay?.close();
  }
}
