/** A file that is not UTF-8 does not say which code page it is in. Only its words can tell. */

/** The letters beyond ASCII that one word of a Western language can hold, each where that language puts it. */
const WESTERN = [
  /^[a-zäöüßé]+$/, // German, Finnish
  /^[a-zåäöé]+$/, // Swedish
  /^[a-zæøåé]+$/, // Danish, Norwegian
  /^(?!è[a-z]*[^s]$|è[^rs])(?:[a-zâçéêëîïôûüœ]|[àù]$|è(?=[b-df-hj-np-tv-z]))+$/, // French
  /^(?!ñ)[a-záéíóúüñ]+$/, // Spanish
  /^(?:[a-záâçéêíóôú]|^à|(?<=[a-zç])ã(?=[eos]|$)|õ(?=e))+$/, // Portuguese
  /^[a-z]*[àèéìòù]$/, // Italian
  /^(?!è)[a-zàçéèíïóòúü]+$/, // Catalan
  /^(?:[abd-pr-vxyáéíóúýæö]|^þ|(?<!^)ð(?<=[^c-eh-qs-x]ð))+$/, // Icelandic
];

/** Signs, each with the neighbours that it has in Western text. */
const SIGNS =
  /(?<!\p{L})[“‘„‚«‹¡¿»]|[”’“‘»›«](?!\p{L})|(?<=\p{L})[’´](?=[a-zA-Zà-ü])|(?<!\p{L})[–—•·×÷±§¶€£¥¢°µ½¼¾](?![^\0-\x7f\xa0])|[€®™©…](?![^\0-\x7f\xa0]|\p{Ll})|(?<=[\dNn.])[ºª°](?!\p{L})|(?<=m|\d)[²³](?!\p{L})|(?<=\d)‰|\xa0/gu;

function isWestern(word: string): boolean {
  const lower = word.toLowerCase();
  // Another script gives nothing but accents, and letter case at random.
  if (/^[^a-z]{2,}$|[^a-z]{4}/.test(lower) && !/^(þú|þá|þó|çà|öö)$/.test(lower)) return false;
  if (/\p{Ll}(?![A-Z])\p{Lu}/u.test(word)) return false;
  const parts = word.split(/(?<=\p{Ll})(?=\p{Lu})/u);
  return parts.every((part) => WESTERN.some((language) => language.test(part.toLowerCase())));
}

/** Where text that was read as Windows-1252 first has a word that no Western language has. */
export function firstForeignWord(text: string): number {
  const known = new Set<string>();
  for (const { 0: word, index } of text.replace(SIGNS, " ").matchAll(/[A-Za-z\x80-\uffff]+/g)) {
    if (known.has(word) || /^[a-z]+$/i.test(word)) continue;
    if (!isWestern(word)) return index + word.search(/[^a-z]/i);
    known.add(word);
  }
  return -1;
}

/** Each with what its everyday text is made of: the common characters by their bytes, or whole words. */
const CODE_PAGES: [label: string, name: string, usual: { bytes: RegExp } | { word: RegExp }][] = [
  ["shift_jis", "Shift JIS", { bytes: /[\x81-\x83\x88-\x98][\x40-\xfc]/g }],
  ["euc-kr", "EUC-KR", { bytes: /[\xa1\xb0-\xc8][\xa1-\xfe]/g }],
  ["gbk", "GBK", { bytes: /[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/g }],
  ["big5", "Big5", { bytes: /[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]/g }],
  ["euc-jp", "EUC-JP", { bytes: /[\xa1\xa4\xa5\xb0-\xcf][\xa1-\xfe]/g }],
  ["windows-1251", "Windows-1251", { word: /^([А-ЯЁІЇЄ]?[а-яёіїєґўјљњћђџ]+|[А-ЯЁІЇЄ]+)$/ }],
  ["koi8-r", "KOI8-R", { word: /^[А-Я]?[а-яё]+$/ }],
  ["windows-1253", "Windows-1253", { word: /^[Α-ΩΆ-Ώ]?[α-ω]*[ά-ίό-ώ][α-ω]*$|^[Α-Ω]?[α-ω]{1,4}$/ }],
  ["windows-1255", "Windows-1255", { word: /^[א-ת]+$/ }],
  ["windows-1256", "Windows-1256", { word: /^[ء-ي]+$/ }],
  ["windows-874", "Windows-874", { word: /^[ก-ฮเ-ไ][ก-๎]+$/ }],
  [
    "windows-1250",
    "Windows-1250",
    { word: /^(?=.*[a-z])([a-ząćęłńóśźż]+|[a-záäčďéěíľňóôřšťúůýž]+|[a-záéíóöőúüű]+|[a-zăâîşţ]+|[a-zčćđšž]+)$/i },
  ],
  ["windows-1254", "Windows-1254", { word: /^(?=.*[a-z])[a-zçğıİöşü]+$/i }],
  ["windows-1257", "Windows-1257", { word: /^(?=.*[a-z])([a-ząčęėįšųūž]+|[a-zāčēģīķļņšūž]+)$/i }],
  ["macintosh", "Mac Roman", { word: /^(?=.*[a-z])\p{Lu}?[a-zß-ü]+$/u }],
];

/** A sentence on how these bytes read in the code pages that they may be in, so that their author knows the right one. */
export function otherReadings(bytes: Uint8Array): string {
  const raw = Buffer.from(bytes).toString("latin1");
  const readings = CODE_PAGES.flatMap(([label, name, usual]) => {
    // Node may be built without these tables.
    const text = decoderFor(label)?.decode(bytes) ?? "\ufffd";
    const words = text.match(/[A-Za-z]*[^\0-\x7f][A-Za-z\x80-\uffff]*/g) ?? [];
    const fits =
      "bytes" in usual
        ? !/[\x80-\xff]/.test(raw.replace(usual.bytes, ""))
        : words.every((word) => usual.word.test(word.replace(/^[«“„]|[»”…]$/g, "")));
    return fits && !text.includes("\ufffd") ? `"${text}" in ${name}` : [];
  });
  return readings.length ? ` It may be ${readings.join(", or ")}.` : "";
}

function decoderFor(label: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(label);
  } catch {
    return;
  }
}
