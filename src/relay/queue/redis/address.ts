import type { RedisOptions } from "ioredis";
import { RelayError } from "../../errors.js";

export interface Place {
  host: string;
  port: number;
}

export interface Address {
  /** For messages: it holds no password. */
  name: string;
  /** What ioredis reads itself. Sentinels are not among that. */
  url?: string;
  options: RedisOptions;
}

const SENTINELS = /^(rediss?)\+sentinel:\/\/(?:(.*)@)?([^/@]+)\/([^/?]+)(?:\/(\d+))?(?:\?(.*))?$/;

function refuse(): never {
  throw new RelayError(
    "That is not the address of a Redis. Write redis://host:6379, rediss:// for TLS, or redis+sentinel://host:26379,other:26379/name.",
  );
}

export function parseAddress(url: string): Address {
  const host = /^rediss?:\/\//.test(url) && URL.parse(url)?.host;
  if (host) return { name: host, url, options: {} };

  const [, scheme, login = "", hosts = "", group = "", db = "0", query] = SENTINELS.exec(url) ?? refuse();
  const sentinels = hosts.split(",").map((each) => URL.parse(`redis://${login}@${each}`) ?? refuse());
  const [username, password] = [sentinels[0]?.username, sentinels[0]?.password].map(
    (text) => decodeURIComponent(text ?? "") || undefined,
  );
  const more = new URLSearchParams(query);
  return {
    name: `${hosts}/${group}`,
    options: {
      sentinels: sentinels.map(({ hostname, port }) => ({
        host: hostname.replace(/^\[|\]$/g, ""),
        port: Number(port || 26_379),
      })),
      name: decodeURIComponent(group),
      db: Number(db),
      username,
      password,
      sentinelUsername: more.get("sentinelUsername") ?? undefined,
      sentinelPassword: more.get("sentinelPassword") ?? undefined,
      sentinelCommandTimeout: 2000,
      failoverDetector: true,
      ...(scheme === "rediss" && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true }),
    },
  };
}
