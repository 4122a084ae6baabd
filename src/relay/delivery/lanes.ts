import type { Judge, RelayTag } from "../../manifest/relay.js";
import { RelayError } from "../errors.js";
import { VENDORS } from "../vendors/index.js";
import { type Lane, type LaneContext, startLane } from "./lane.js";
import { codeSender, type SenderContext, vendorSender } from "./sender.js";

/** Stops start-up for a release whose template this relay is too old to know. */
export function refuseUnknownTemplates(tags: RelayTag[]): void {
  const unknown = tags.find(({ template }) => template && !Object.hasOwn(VENDORS, template));
  if (unknown)
    throw new RelayError(`This relay does not know the template "${unknown.template}". Upgrade Tagwright here.`);
}

/** A lane for each tag, by the tag's id. */
export function startLanes(tags: RelayTag[], judge: Judge, shared: LaneContext): Map<string, Lane> {
  const { log, metrics } = shared;
  const lanes = tags.map(({ id: tag, template = "" }): [string, Lane] => {
    const context: SenderContext = {
      tag,
      judge,
      skip: (cause) => log.warn({ tag, cause }, "A part of an event was left out."),
      time: (seconds) => metrics.seconds.observe({ tag }, seconds),
    };
    const vendor = VENDORS[template];
    return [tag, startLane(tag, vendor ? vendorSender(vendor, context) : codeSender(context), shared)];
  });
  return new Map(lanes);
}

/** A vendor's error may quote the request, with a secret as it is, or encoded for JSON or for an address. */
export function redactor(secrets: Record<string, string>): (text: string) => string {
  const forms = Object.entries(secrets).flatMap(([name, value]) =>
    [value, JSON.stringify(value).slice(1, -1), encodeURIComponent(value)].map((form) => [form, name] as const),
  );
  return (text) => forms.reduce((rest, [form, name]) => rest.replaceAll(form, () => `{{secret.${name}}}`), text);
}
