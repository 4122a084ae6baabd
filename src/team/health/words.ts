import type { Shift } from "./detect.js";
import type { Alert } from "./protocol.js";

const perHundred = (rate: number): string => `${Number((rate * 100).toPrecision(2))}`;

export function sentenceOf(name: string, { kind, before, after }: Shift, param?: string): string {
  const [was, is] = [perHundred(before), perHundred(after)];
  const pace = `${is} firings in 100 page loads, where there were ${was}`;
  return {
    stopped: `"${name}" has stopped: ${pace}.`,
    doubled: `"${name}" has doubled: ${pace}.`,
    failing: `"${name}" has begun to fail: ${is}% of its firings fail or cannot load, where ${was}% did.`,
    missing: `"${name}" has lost its "${param}": ${is}% of its firings lack the value, where ${was}% did.`,
  }[kind];
}

/** Slack reads `<…>` as a link or a mention, and a tag's name must stay text. */
const forSlack = (text: string): string =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const ENDINGS = { recovered: "Over", removed: "The tag is gone", expected: "Expected" };

function linesOf({ env, text, release, rollbackTo, state }: Alert, url: string): string {
  if (state !== "open") return `${ENDINGS[state]}, in ${env}: ${text}`;
  const offer = rollbackTo ? `See it, or roll back to ${rollbackTo}` : "See it";
  return `In ${env}: ${text}${release ? ` It began with release ${release}.` : ""}\n${offer}: ${url}/health?env=${env}`;
}

/** A broken site can stop every tag at once, and Slack takes about one message a second. So they share one. */
const MOST_LISTED = 10;

/** The body for an incoming webhook of Slack's. Without `mrkdwn`, a name is not formatted. */
export function messageFor(alerts: Alert[], url: string): object {
  const listed = alerts.slice(0, MOST_LISTED).map((alert) => linesOf(alert, url));
  if (alerts.length > MOST_LISTED) listed.push(`And ${alerts.length - MOST_LISTED} more.`);
  return { text: forSlack(listed.join("\n\n")), mrkdwn: false, unfurl_links: false };
}
