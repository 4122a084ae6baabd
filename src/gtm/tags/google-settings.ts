import type { Settings } from "../settings.js";

/** The fields that several of Google's tags have. */

export const settingsTable = (settings: Settings, key: string): unknown =>
  settings.table(key, "parameter", "parameterValue");

export const eventSettings = (settings: Settings): unknown[] => [
  settings.text("eventSettingsVariable"),
  settingsTable(settings, "eventSettingsTable"),
];

/** A value that counts only while its box is ticked. */
export function ifTicked(settings: Settings, box: string, key: string): string | undefined {
  settings.ignore(key);
  return settings.flag(box) ? settings.text(key) : undefined;
}

/** The box only shows the field. Google sends what the field holds. */
export function userDataOf(settings: Settings, key: string, ...boxes: string[]): string | undefined {
  settings.ignore(...boxes);
  return settings.text(key);
}
