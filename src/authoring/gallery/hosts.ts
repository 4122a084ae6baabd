import type { Grants, Listed } from "../../sandbox/grants.js";

const CONTACTS = [
  "inject_script",
  "inject_hidden_iframe",
  "send_pixel",
  "send_http",
  "send_pixel_from_browser",
] as const;

/** `*.example.com` in a template's pattern also covers `example.com` itself. */
function hostsOfPattern(pattern: string): string[] {
  const host = /^\w+:\/\/([^/]+?)(?::\d+)?(?:\/|$)/.exec(pattern.trim())?.[1]?.toLowerCase();
  return host?.startsWith("*.") ? [host, host.slice(2)] : host ? [host] : [];
}

/** For each permission to contact an address: its hosts, written as a policy's `allowedHosts` are. */
export const hostsOf = (grants: Grants): [permission: string, hosts: Listed][] =>
  CONTACTS.flatMap((id) => {
    const urls = grants[id]?.urls;
    return urls ? [[id, urls === "any" ? urls : [...new Set(urls.flatMap(hostsOfPattern))]]] : [];
  });
