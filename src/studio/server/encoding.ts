import { InputError } from "../../authoring/problems.js";
import type { Decoded } from "../../authoring/read/text.js";

function toWindows1252(text: string, file: string): Buffer {
  // Unless it streams, Node 20 takes this encoding for Latin-1.
  const characters = new TextDecoder("windows-1252").decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
    { stream: true },
  );
  const bytes = [...text].map((character) => {
    if (characters.includes(character)) return characters.indexOf(character);
    throw new InputError(`${file} is in Windows-1252, which has no "${character}". Save the file as UTF-8 first.`);
  });
  return Buffer.from(bytes);
}

/** Text as bytes, in the encoding that its file had. */
export function encodeText({ text, encoding, bom }: Decoded, file: string): Buffer {
  if (encoding === "windows-1252") return toWindows1252(text, file);
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}
