import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../authoring/problems.js";

/** A server at the first of the ports that is free, and its origin. `flags` are those that choose another. */
export async function listen(host: string, [port, ...others]: number[], flags: string): Promise<[Server, string]> {
  const server = createServer({ keepAliveTimeout: 75_000 });
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    if (others.length) return listen(host, others, flags);
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot listen on ${host}:${port} (${code}). Choose another ${flags}.`);
  }
  const shown = /^(0\.0\.0\.0|::)$/.test(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
  return [server, new URL(`http://${shown}:${(server.address() as AddressInfo).port}`).origin];
}
