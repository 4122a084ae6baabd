import { read } from "../../data-layer/values.js";

/** The cookies in which Piano's script has kept a visitor's id, newest first. */
export const PIANO_COOKIES = ["_pcid", "pa_vid", "atuserid"];

/** An older cookie holds JSON, which may be in base64, or the bare id. */
function parsed(text = ""): unknown {
  for (const decode of [String, atob]) {
    try {
      return JSON.parse(decode(text));
    } catch {}
  }
}

/** The id in the newest cookie that has one. The older cookies may hold a word such as `OPT-OUT` instead. */
export function storedPianoVisitor(cookie: (name: string) => string | undefined): string | undefined {
  const [current, older, oldest] = PIANO_COOKIES.map(cookie);
  const id = read(parsed(current), ["browserId"]);
  if (id) return String(id);
  return [parsed(older), older, read(parsed(oldest), ["val"])].find(
    (value): value is string => typeof value === "string" && /^([\w-]{16}|[\w-]{36})$/.test(value),
  );
}
