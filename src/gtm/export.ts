import { z } from "zod";
import { refuse } from "../authoring/problems.js";
import { readJson } from "../authoring/read/json.js";
import { readText } from "../authoring/read/text.js";
import { isPlain } from "../data-layer/values.js";

/** The file that Google Tag Manager exports, in plain values. */

export type Value = string | Value[] | { [key: string]: Value };
export type Values = Record<string, Value>;

interface Parameter {
  key?: string;
  value?: string;
  list?: Parameter[];
  map?: Parameter[];
}

const list = <Item extends z.ZodType>(item: Item) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);
const optional = scalar.nullish().transform((text) => text ?? undefined);
const flag = optional.transform((text) => text === "true");

/** The interface writes `CUSTOM_EVENT` where the API writes `customEvent`. */
export const asConstant = (word: string): string => word.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase();
const word = scalar.transform(asConstant);

const parameter: z.ZodType<Parameter> = z.lazy(() =>
  z.object({ key: optional, value: optional, list: z.array(parameter).optional(), map: z.array(parameter).optional() }),
);
const plain = ({ value = "", list: items, map }: Parameter): Value => items?.map(plain) ?? (map ? byKey(map) : value);
const byKey = (parameters: Parameter[]): Values => Object.fromEntries(parameters.map((one) => [one.key, plain(one)]));
const values = list(parameter).transform(byKey);
const value = z.union([scalar, parameter.transform(plain)]).optional();

/** The values that are there, and that `isWanted` picks. */
function only(all: Record<string, Value | undefined>, isWanted = (_: Value) => true): Values {
  return Object.fromEntries(
    Object.entries(all).flatMap(([key, set]) => (set !== undefined && isWanted(set) ? [[key, set]] : [])),
  );
}

const named = { name: scalar, notes: optional, parentFolderId: optional, parameter: values };
const condition = z.object({ type: word, parameter: values });

const tag = z.object({
  ...named,
  type: scalar,
  paused: flag,
  priority: value,
  firingTriggerId: list(scalar),
  blockingTriggerId: list(scalar),
  tagFiringOption: word.optional(),
  scheduleStartMs: optional,
  scheduleEndMs: optional,
  setupTag: list(z.object({ tagName: scalar, stopOnSetupFailure: flag })),
  teardownTag: list(z.object({ tagName: scalar, stopTeardownOnFailure: flag })),
  consentSettings: z.object({ consentStatus: word.optional(), consentType: value }).optional(),
});

const trigger = z
  .object({
    ...named,
    triggerId: scalar,
    type: word,
    filter: list(condition),
    customEventFilter: list(condition),
    autoEventFilter: list(condition),
    waitForTags: value,
    waitForTagsTimeout: value,
    checkValidation: value,
    eventName: value,
    interval: value,
    limit: value,
  })
  // Older kinds of trigger keep their settings beside `parameter`.
  .transform(({ waitForTags, waitForTagsTimeout, checkValidation, eventName, interval, limit, ...rest }) => {
    const written = { waitForTags, waitForTagsTimeout, checkValidation, eventName, interval, limit };
    const beside = only(written, (set) => set !== "");
    return { ...rest, parameter: { ...rest.parameter, ...beside } };
  });

const variable = z.object({
  ...named,
  type: scalar,
  formatValue: z
    .record(z.string(), value)
    .optional()
    .transform((all = {}) => only(all)),
});

const template = z.object({
  templateId: optional,
  containerId: optional,
  name: scalar,
  templateData: optional,
  galleryReference: z.object({ repository: optional, galleryTemplateId: optional }).optional(),
});

const version = z.object({
  containerVersionId: optional,
  container: z.object({ name: optional, publicId: optional, usageContext: list(word) }).optional(),
  tag: list(tag),
  trigger: list(trigger),
  variable: list(variable),
  builtInVariable: list(z.object({ name: optional, type: word })),
  customTemplate: list(template),
  folder: list(z.object({ folderId: optional, name: optional })),
  zone: list(z.object({ name: optional })),
  client: list(z.unknown()),
});

export type Export = z.output<typeof version>;
export type GtmTag = z.output<typeof tag>;
export type GtmTrigger = z.output<typeof trigger>;
export type GtmVariable = z.output<typeof variable>;
export type GtmCondition = z.output<typeof condition>;
export type GtmTemplate = z.output<typeof template>;

/** An export holds each template with its images, and can be far larger than a manifest. */
const LARGEST = 100 * 1024 * 1024;

const HOW = "In Google Tag Manager, choose Admin, then Export Container";

export async function readExport(file: string): Promise<Export> {
  const text = await readText(file, LARGEST);
  const noExport = (): never => refuse({ file }, `this is not an export of a Google Tag Manager container. ${HOW}.`);
  if (!/"container(Version|VersionId)"/.test(text)) noExport();
  const source = readJson(text, file);
  const whole = isPlain(source.value) ? source.value : {};
  // The API gives a version without the wrapping.
  const found = "containerVersionId" in whole ? whole : whole.containerVersion;
  if (!isPlain(found) || !["container", "tag", "trigger", "variable"].some((key) => key in found)) noExport();

  const { data, error } = version.safeParse(found);
  if (!data) {
    const path = (error.issues[0]?.path ?? []).filter((step) => typeof step !== "symbol");
    const location = source.locate(found === whole ? path : ["containerVersion", ...path]);
    return refuse(location, `${path.join(".")} is missing, or not as Google Tag Manager writes it. ${HOW} again.`);
  }
  const [kind = data.client.length ? "SERVER" : "WEB"] = data.container?.usageContext ?? [];
  if (kind !== "WEB") {
    const what = kind === "SERVER" ? "a server container" : `a container for ${kind.replace(/_SDK.*/, "")}`;
    refuse({ file }, `this is ${what}, and only a web container can be imported. Export the one that your site loads.`);
  }
  return data;
}

/** The name of the folder that a tag, trigger or variable is in. */
export const folderOf = ({ folder }: Export, { parentFolderId }: { parentFolderId?: string }): string | undefined =>
  (parentFolderId && folder.find(({ folderId }) => folderId === parentFolderId)?.name?.trim()) || undefined;
