import { messageOf } from "../errors.js";
import { Refusal } from "./refusal.js";

const UTF_8 = new TextDecoder("utf-8", { fatal: true });

async function readBytes(body: AsyncIterable<Uint8Array> | null, maxBytes: number): Promise<Uint8Array | undefined> {
  const chunks: Uint8Array[] = [];
  // Not with `for await`: leaving that early would close the connection before the answer.
  const iterator = body?.[Symbol.asyncIterator]();
  for (let size = 0; size <= maxBytes; ) {
    const chunk = (await iterator?.next())?.value;
    if (!chunk) return Buffer.concat(chunks);
    chunks.push(chunk);
    size += chunk.length;
  }
}

/** A request's JSON, whatever its content type: a page sends text/plain. Reading stops at the limit. */
export async function readJson(request: Request, maxBytes: number, body?: AsyncIterable<Uint8Array>): Promise<unknown> {
  if ((request.headers.get("content-encoding") ?? "identity") !== "identity") {
    throw new Refusal("encoding", "The body has a Content-Encoding. Send it uncompressed.");
  }
  const isTooLarge = Number(request.headers.get("content-length")) > maxBytes;
  const bytes =
    !isTooLarge &&
    (await readBytes(body ?? request.body, maxBytes).catch(() => {
      throw new Refusal("invalid", "The body broke off. Send it again.");
    }));
  if (!bytes) {
    throw new Refusal("size", `The body is too large: the limit is ${maxBytes} bytes. Send fewer events at once.`);
  }
  try {
    return JSON.parse(UTF_8.decode(bytes));
  } catch (error) {
    throw new Refusal("invalid", `The body is not JSON in UTF-8: ${messageOf(error)}.`);
  }
}
