import { InputError } from "../../authoring/problems.js";
import { type Decoded, decodeText } from "../../authoring/read/text.js";

function toWindows1252(text: string, file: string): Buffer {
  const characters = decodeText(
    Uint8Array.from({ length: 255 }, (_, index) => index + 1),
    file,
  ).text;
  const bytes = [...text].map((character) => {
    if (characters.includes(character)) return characters.indexOf(character) + 1;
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
