import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

/** A release also holds server code, so only these names are ever served. */
export const PUBLIC_NAME = /^container(\.[\da-f]+)?\.js(\.map)?$/;

interface File {
  plain: Uint8Array<ArrayBuffer>;
  gzipped: Uint8Array<ArrayBuffer>;
  etag: string;
}

/** Answers a GET or HEAD request for the file of that name, or gives undefined if there is no such public file. */
export type FileServer = (name: string, request: Pick<Request, "method" | "headers">) => Promise<Response | undefined>;

/** Serves the container and its hashed copies. `container.js` stays the one that was there at the start. */
export async function containerFiles(folder: string): Promise<FileServer> {
  const files = new Map<string, File>();
  const load = async (name: string): Promise<File | undefined> => {
    const plain = await readFile(join(folder, name)).catch(() => undefined);
    if (!plain) return;
    const etag = `W/"${createHash("sha256").update(plain).digest("base64url").slice(0, 16)}"`;
    files.set(name, { plain, gzipped: await promisify(gzip)(plain, { level: 9 }), etag });
    return files.get(name);
  };
  await load("container.js");

  return async (name, { method, headers: asked }) => {
    const file = /^(GET|HEAD)$/.test(method) && PUBLIC_NAME.test(name) && (files.get(name) ?? (await load(name)));
    if (!file) return;
    const headers = new Headers({
      "content-type": name.endsWith(".map") ? "application/json" : "text/javascript; charset=utf-8",
      "cache-control": name === "container.js" ? "public, max-age=300" : "public, max-age=31536000, immutable",
      // A script with an `integrity` attribute is fetched with CORS.
      "access-control-allow-origin": "*",
      "x-content-type-options": "nosniff",
      vary: "Accept-Encoding",
      etag: file.etag,
    });
    if (asked.get("if-none-match")?.includes(file.etag)) return new Response(null, { status: 304, headers });
    const takesGzip = /\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(asked.get("accept-encoding") ?? "");
    const body = takesGzip ? file.gzipped : file.plain;
    if (takesGzip) headers.set("content-encoding", "gzip");
    headers.set("content-length", String(body.length));
    return new Response(method === "HEAD" ? null : body, { headers });
  };
}
