import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { FileServer } from "./types.js";
import { CACHE_CONTROL, copyNamedBy, headersFor, PUBLIC_NAME, standIn } from "./versions.js";

interface File {
  plain: Buffer<ArrayBuffer>;
  gzipped: Buffer<ArrayBuffer>;
  etag: string;
}

async function fileOf(plain: Buffer<ArrayBuffer>): Promise<File> {
  const etag = `W/"${createHash("sha256").update(plain).digest("base64url").slice(0, 16)}"`;
  return { plain, gzipped: await promisify(gzip)(plain, { level: 9 }), etag };
}

function answer({ plain, gzipped, etag }: File, headers: Headers, request: Parameters<FileServer>[1]): Response {
  headers.set("vary", "Accept-Encoding");
  headers.set("etag", etag);
  if (request.headers.get("if-none-match")?.includes(etag)) return new Response(null, { status: 304, headers });
  const takesGzip = /\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(request.headers.get("accept-encoding") ?? "");
  const body = takesGzip ? gzipped : plain;
  if (takesGzip) headers.set("content-encoding", "gzip");
  headers.set("content-length", String(body.length));
  return new Response(request.method === "HEAD" ? null : body, { headers });
}

/** Serves the container and its hashed copies. `container.js` stays the one that was there at the start. */
export async function containerFiles(folder: string): Promise<FileServer> {
  const files = new Map<string, File>();
  const load = async (name: string): Promise<File | undefined> => {
    const plain = !files.has(name) && (await readFile(join(folder, name)).catch(() => undefined));
    if (plain) files.set(name, await fileOf(plain));
    return files.get(name);
  };
  const live = await load("container.js");
  // Its last line names its hashed copy, which a deploy may have left out or may yet delete.
  const ownCopy = /sourceMappingURL=(container\.[\da-f]+\.js)\.map\s*$/.exec(String(live?.plain))?.[1];
  if (live && ownCopy) files.set(ownCopy, live);
  let liveAsStandIn: Promise<File> | undefined;

  return async (asked, request) => {
    if (!/^(GET|HEAD)$/.test(request.method) || !PUBLIC_NAME.test(asked)) return;
    const name = asked === "container.js" ? (copyNamedBy(request.url) ?? asked) : asked;
    const file = await load(name);
    if (file)
      return answer(file, headersFor(name, CACHE_CONTROL[name === "container.js" ? "live" : "hashed"]), request);
    if (!live || name === asked) return;
    liveAsStandIn ??= fileOf(Buffer.from(standIn(String(live.plain))));
    return answer(await liveAsStandIn, headersFor(name, CACHE_CONTROL.standIn), request);
  };
}
