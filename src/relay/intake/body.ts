import { messageOf } from "../errors.js";
import { Refusal } from "./refusal.js";

const UTF_8 = new TextDecoder("utf-8", { fatal: true });

async function readBytes(request: Request, maxBytes: number): Promise<Uint8Array | undefined> {
  const declared = request.headers.get("content-length");
  if (declared) return Number(declared) > maxBytes ? undefined : new Uint8Array(await request.arrayBuffer());
  const chunks: Uint8Array[] = [];
  const reader = request.body?.getReader();
  for (let size = 0; size <= maxBytes; ) {
    const chunk = (await reader?.read())?.value;
    if (!chunk) return Buffer.concat(chunks);
    chunks.push(chunk);
    size += chunk.length;
  }
}

/** A request's JSON, whatever its content type: a page sends text/plain. Reading stops at the limit. */
export async function readJson(request: Request, maxBytes: number): Promise<unknown> {
  if ((request.headers.get("content-encoding") ?? "identity") !== "identity") {
    throw new Refusal("encoding", "The body has a Content-Encoding. Send it uncompressed.");
  }
  const bytes = await readBytes(request, maxBytes).catch(() => {
    throw new Refusal("invalid", "The body broke off. Send it again.");
  });
  if (!bytes || bytes.length > maxBytes) {
    throw new Refusal("size", `The body is too large: the limit is ${maxBytes} bytes. Send fewer events at once.`);
  }
  try {
    return JSON.parse(UTF_8.decode(bytes));
  } catch (error) {
    throw new Refusal("invalid", `The body is not JSON in UTF-8: ${messageOf(error)}.`);
  }
}
