import type { Loaded } from "../../authoring/index.js";
import { InputError } from "../../authoring/problems.js";
import { relayFiles } from "../../build/relay-module.js";
import { definitionNamed, TEMPLATES, VENDORS } from "../../definitions/index.js";
import { decodeRequest } from "../../inspector/contacts/decode.js";
import type { Contact } from "../../inspector/explain/types.js";
import { messageOf } from "../../manifest/error.js";
import { isGalleryPath } from "../../manifest/formats.js";
import { PLAIN_MARK } from "../../manifest/relay.js";
import type { DryFiring, DryRelay } from "../../relay/dry.js";
import type { Relayed } from "../preview/protocol.js";

function described({ manifest }: Loaded, firing?: DryFiring): Relayed {
  if (!firing) return { result: "dropped", contacts: [] };
  const { tag, requests, pixels, cookies, problem } = firing;
  const { template } = manifest.tags.find(({ id }) => String(id) === tag) ?? {};
  const builtIn = definitionNamed(TEMPLATES, template);
  const kept = { kind: "request", state: "kept" } as const;
  const contacts: Contact[] = [
    ...requests.map((request) => ({
      ...kept,
      ...decodeRequest(request, VENDORS, builtIn?.vendor),
      note: "would be sent by the relay",
    })),
    ...pixels.map((url) => ({
      ...kept,
      ...decodeRequest({ method: "GET", url }, VENDORS),
      note: "would be sent by the browser",
    })),
  ];
  const fields = cookies.map((value) => ({ key: "Set-Cookie", value }));
  if (fields.length) contacts.push({ ...kept, title: "Cookies", fields, note: "would be in the relay's answer" });
  const canRunDry = builtIn || isGalleryPath(template);
  return { result: problem === undefined ? "fired" : canRunDry ? "failed" : "unchecked", problem, contacts };
}

/** The relay of the latest draft that was asked about. It sends and stores nothing. Calls must take turns. */
export class DraftRelay {
  #open?: { loaded: Loaded; text: string; relay: DryRelay };

  async #relayOf(loaded: Loaded, env: string): Promise<DryRelay> {
    if (this.#open?.loaded === loaded) return this.#open.relay;
    const [[, text] = []] = await relayFiles(loaded, env);
    if (!text) throw new InputError("the draft has no relay tag");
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
    const relay = await this.#relayOf(loaded, env);
    const runOne = (event: string): Promise<Relayed> => {
      const init = { method: "POST", headers: { "user-agent": userAgent }, body: `{"events":[${event}]}` };
      return relay.run(new Request("https://relay.invalid/collect", init)).then(
        ([firing]) => described(loaded, firing),
        (error) => ({ result: "failed", problem: messageOf(error), contacts: [] }),
      );
    };
    return Promise.all(events.map(runOne));
  }

  async close(): Promise<void> {
    const relay = this.#open?.relay;
    this.#open = undefined;
    await relay?.close();
  }
}
