import { hash, timingSafeEqual } from "node:crypto";
import { isbot } from "isbot";
import { escapePattern } from "../../manifest/match.js";
import type { ResolvedSettings } from "../../manifest/relay.js";
import { addressFinder, rateLimiter } from "./clients.js";
import { Refusal } from "./refusal.js";

/** A visitor's browser, or a back end that has shown the key and speaks for visitors. */
export type Caller = { isBackEnd: true } | { isBackEnd: false; ip?: string; userAgent?: string };

export interface Gate {
  /** The request's origin, if that may send events. */
  allowedOrigin(request: Request): string | undefined;
  /** Throws a `Refusal` for a request that may not send events. */
  admit(request: Request, peer?: string): Caller;
}

const digest = (text: string): Buffer => hash("sha256", text, "buffer");

export function createGate({ origins, proxies, rateLimit, bots }: ResolvedSettings, key?: string): Gate {
  const patterns = origins.map((origin) => (origin === "*" ? ".+" : escapePattern(origin).replace("\\*", "[\\w.-]+")));
  const listed = RegExp(`^(?:${patterns.join("|")})$`);
  const addressOf = addressFinder(proxies);
  const mayRequest = rateLimiter(rateLimit);

  const allowedOrigin: Gate["allowedOrigin"] = ({ headers, url }) => {
    const origin = headers.get("origin");
    if (!origin) return;
    if (origins.length) return listed.test(origin) ? origin : undefined;
    const isOwn = headers.get("sec-fetch-site") === "same-origin" || URL.parse(origin)?.host === new URL(url).host;
    return isOwn ? origin : undefined;
  };

  return {
    allowedOrigin,
    admit(request, peer) {
      const { headers } = request;
      const [, shown] = /^Bearer +(.+)/i.exec(headers.get("authorization") ?? "") ?? [];
      if (key && shown && timingSafeEqual(digest(shown), digest(key))) return { isBackEnd: true };

      const ip = addressOf(peer, headers.get("x-forwarded-for"));
      const userAgent = headers.get("user-agent")?.slice(0, 1000) || undefined;
      if (!mayRequest(ip)) {
        throw new Refusal("rate", `Over the rate limit of ${rateLimit} requests a second. Send several events in one.`);
      }
      if (shown) throw new Refusal("key", "The key is wrong. Send the secret that relay.key names.");
      if (!headers.has("origin")) {
        throw new Refusal(
          "origin",
          `The request has no Origin. A back end sends relay.key as "Authorization: Bearer …".`,
        );
      }
      if (!allowedOrigin(request)) {
        throw new Refusal("origin", `The origin ${headers.get("origin")} is not allowed. Add it to relay.origins.`);
      }
      if (bots === "refuse" && (!userAgent || isbot(userAgent))) {
        throw new Refusal("bot", `The User-Agent is that of a bot. To accept bots, set relay.bots to "allow".`);
      }
      return { isBackEnd: false, ip, userAgent };
    },
  };
}
