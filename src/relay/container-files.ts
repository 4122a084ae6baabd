import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { Handler } from "hono";

/** A release also holds server code, so only these names are ever served. */
const PUBLIC_NAME = /^container(\.[\da-f]+)?\.js(\.map)?$/;

interface File {
  plain: Uint8Array<ArrayBuffer>;
  gzipped: Uint8Array<ArrayBuffer>;
  etag: string;
}

/** Serves the container and its hashed copies. `container.js` stays the one that the relay started with. */
export async function containerFiles(folder: string): Promise<Handler> {
  const files = new Map<string, File>();
  const load = async (name: string): Promise<File | undefined> => {
    const plain = await readFile(join(folder, name)).catch(() => undefined);
    if (!plain) return;
    const etag = `W/"${createHash("sha256").update(plain).digest("base64url").slice(0, 16)}"`;
    files.set(name, { plain, gzipped: await promisify(gzip)(plain, { level: 9 }), etag });
    return files.get(name);
  };
  await load("container.js");

  return async (context) => {
    const name = context.req.path.slice(1);
    const file = PUBLIC_NAME.test(name) && (files.get(name) ?? (await load(name)));
    if (!file) return context.notFound();
    const headers = {
      "content-type": name.endsWith(".map") ? "application/json" : "text/javascript; charset=utf-8",
      "cache-control": name === "container.js" ? "public, max-age=300" : "public, max-age=31536000, immutable",
      // A script with an `integrity` attribute is fetched with CORS.
      "access-control-allow-origin": "*",
      "x-content-type-options": "nosniff",
      vary: "accept-encoding",
      etag: file.etag,
    };
    if (context.req.header("if-none-match")?.includes(file.etag)) return context.body(null, 304, headers);
    if (!/\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(context.req.header("accept-encoding") ?? "")) {
      return context.body(file.plain, 200, headers);
    }
    return context.body(file.gzipped, 200, { ...headers, "content-encoding": "gzip" });
  };
}
