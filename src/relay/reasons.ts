import type { Outcome } from "./tasks.js";

/** A dead letter's reason: one short line, with no secret in it. */
export type ReasonOf = (outcome: Outcome) => string;

/** A vendor's error may quote the request, with a secret as it is, or encoded for JSON or for an address. */
export function reasonsWithout(secrets: Record<string, string>): ReasonOf {
  const forms = Object.entries(secrets).flatMap(([name, value]) =>
    [value, JSON.stringify(value).slice(1, -1), encodeURIComponent(value)].map((form) => [form, name] as const),
  );
  return ({ cause, detail = "" }) => {
    const redacted = forms.reduce((rest, [form, name]) => rest.replaceAll(form, () => `{{secret.${name}}}`), detail);
    const text = redacted.replace(/[\s\p{C}]+/gu, " ");
    return `${cause}${text && `: ${text.slice(0, 300)}`}`.trim();
  };
}
