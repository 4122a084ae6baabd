import { isUtf8 } from "node:buffer";
import { isAtLeast, type Role } from "../protocol.js";
import { refuse } from "../refusal.js";

/** What an editor may write: tags, triggers, variables, gallery templates and scenarios. */

export const CONTENT_KEYS = ["tags", "triggers", "variables", "include"];

export const FOR_EDITORS = /\.(tpl|csv|tsv|xlsx|scenarios\.ya?ml(\.snap)?)$/i;
const MAY_HOLD_SETTINGS = /\.(ya?ml|jsonc?)$/i;
const FOR_ADMINS = /(^|\/)(tagwright\.policy\.|package(-lock)?\.json$|tsconfig)/i;

const CONTENT_START = RegExp(`^(${CONTENT_KEYS.join("|")}):( +(\\[\\]|\\{\\}))?( +#.*)? *$`);

/**
 * The lines of a YAML file that are not under one of the content's keys. In YAML, what is indented under a key belongs
 * to it or is an error, so two files that agree in these lines have the same settings. Nothing, where the lines cannot
 * tell: an alias would let the content decide a setting, and inside braces indentation means nothing.
 */
function settingLines(bytes: Uint8Array = new Uint8Array()): string | undefined {
  const text = Buffer.from(bytes).toString();
  if (!isUtf8(bytes) || /\0|\r(?!\n)/.test(text)) return;
  let isContent = false;
  const lines = text.split(/\r?\n/).filter((line) => {
    if (!/^( |-( |$)|#|$)/.test(line)) isContent = CONTENT_START.test(line);
    return !isContent;
  });
  const settings = lines.join("\n").trimEnd();
  const isInBlocks = lines.every((line) => /^( |#|$|---\s*$|[\w$]+:( |$))/.test(line.replace(/^\ufeff/, "")));
  return isInBlocks && !/(^|[\s[{,:?])\*/.test(settings) ? settings : undefined;
}

export interface FileChange {
  path: string;
  before?: Uint8Array;
  after?: Uint8Array;
}

/** `keepsSettings` parses both versions. It is asked only where their lines leave a doubt, which keeps a save quick. */
export async function checkRights(
  role: Role,
  change: FileChange,
  keepsSettings: () => Promise<boolean>,
): Promise<void> {
  const { path, before, after } = change;
  if (isAtLeast(role, "admin")) return;
  // A second manifest could take the place of the one that has the settings.
  const isNewManifest = /^manifest\.\w+$/i.test(path) && !(before && after);
  if (isNewManifest || FOR_ADMINS.test(path) || !(FOR_EDITORS.test(path) || MAY_HOLD_SETTINGS.test(path))) {
    refuse(
      403,
      `Only an admin can change ${path}. An editor can change tags, triggers, variables, gallery templates and scenarios.`,
    );
  }
  if (FOR_EDITORS.test(path)) return;
  const lines = /\.ya?ml$/i.test(path) ? settingLines(before) : undefined;
  if ((lines !== undefined && lines === settingLines(after)) || (await keepsSettings())) return;
  refuse(
    403,
    `This would change a setting in ${path}, which only an admin can. If it is not meant to, look for a mistake in the file's syntax.`,
  );
}
