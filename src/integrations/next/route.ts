import { release } from "tagwright/next/release";
import type { Report } from "../../ssr/reports.js";
import { CACHE_CONTROL, copyNamedBy, headersFor } from "../../ssr/versions.js";

export async function GET(request: Request): Promise<Response> {
  const { file, code, isDev } = release();
  const asked = copyNamedBy(request.url);
  // Another build's page can run this container as it is, since here no server fires a browser's tag.
  const kind = isDev || (asked && asked !== file) ? "standIn" : asked ? "hashed" : "live";
  return new Response(code, { headers: headersFor(file, CACHE_CONTROL[kind]) });
}

const MOST_BYTES = 1_000_000;

/** The body, or undefined if it is too long. */
async function textOf({ body }: Request): Promise<string | undefined> {
  const decoder = new TextDecoder();
  const reader = body?.getReader();
  let [text, bytes] = ["", 0];
  for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
    bytes += part.value.length;
    if (bytes > MOST_BYTES) return;
    text += decoder.decode(part.value, { stream: true });
  }
  return text;
}

const isShownList = (list: unknown): boolean =>
  Array.isArray(list) &&
  list.every(
    (item) =>
      typeof item?.sealed === "string" && typeof (item.id ?? "") === "string" && /^[\d.]{0,40}$/.test(item.id ?? ""),
  );

function reportIn(text: string): Report | undefined {
  try {
    const { url, referrer, earlier, now } = JSON.parse(text);
    const { href, protocol } = new URL(url);
    const isSound =
      /^https?:$/.test(protocol) && typeof referrer === "string" && [earlier ?? [], now].every(isShownList);
    return isSound ? { url: href, referrer, earlier, now } : undefined;
  } catch {}
}

export async function POST(request: Request): Promise<Response> {
  const { server } = release();
  const headers = { "cache-control": "no-store" };
  const refuse = (status: number, message: string): Response => new Response(message, { status, headers });
  if (!server) return refuse(404, "This build has no server tags.");
  // Another site's page cannot send this type without asking first, and is not allowed.
  if (!request.headers.get("content-type")?.startsWith("application/json"))
    return refuse(415, "Send application/json.");
  const text = await textOf(request);
  if (text === undefined)
    return refuse(413, `A report may have ${MOST_BYTES} bytes. Give the page's events less data.`);
  const report = reportIn(text);
  if (!report) return refuse(400, "This is no report of a page.");
  const answer = await server.run(report, request.headers);
  if (!answer) return refuse(409, "The page is from a build with another key. Give all builds the same TAGWRIGHT_KEY.");
  return Response.json(answer, { headers });
}
