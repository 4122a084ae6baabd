import { definitionNamed, TEMPLATES, VENDORS } from "../../definitions/index.js";
import { decodeRequest } from "../../inspector/contacts/decode.js";
import type { Contact } from "../../inspector/explain/types.js";
import { messageOf } from "../../manifest/error.js";
import { isGalleryPath } from "../../manifest/formats.js";
import type { Tag } from "../../manifest/types.js";
import type { DryFiring, DryRelay } from "../../relay/dry.js";
import type { Relayed } from "../preview/protocol.js";

type Templated = Pick<Tag, "id" | "template">;

/** Events that the preview's container has forwarded, each for one of these tags. */
export interface Trial {
  tags: Templated[];
  events: string[];
  userAgent: string;
}

function described(tags: Templated[], firing?: DryFiring): Relayed {
  if (!firing) return { result: "dropped", contacts: [] };
  const { tag, requests, pixels, cookies, problem } = firing;
  const { template } = tags.find(({ id }) => String(id) === tag) ?? {};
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

/** What a relay that sends nothing makes of each event. */
export function tryEvents(relay: DryRelay, { tags, events, userAgent }: Trial): Promise<Relayed[]> {
  const tryOne = (event: string): Promise<Relayed> => {
    const init = { method: "POST", headers: { "user-agent": userAgent }, body: `{"events":[${event}]}` };
    return relay.run(new Request("https://relay.invalid/collect", init)).then(
      ([firing]) => described(tags, firing),
      (error) => ({ result: "failed", problem: messageOf(error), contacts: [] }),
    );
  };
  return Promise.all(events.map(tryOne));
}
