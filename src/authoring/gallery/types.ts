import type { Grants } from "../../sandbox/grants.js";
import type { Location } from "../problems.js";

/** Code, and the line of the `.tpl` file on which it starts. */
export interface Passage {
  text: string;
  line: number;
  /** The file's line for each of its lines, where they do not follow each other: YAML folds a quoted text. */
  lines?: number[];
}

export interface CompiledCode {
  /** An expression of the type `Code`. It is strict, and names nothing outside itself. */
  source: string;
  /** The names that the code writes into `require`, each with its place, and all that it is called with first if that is known. */
  requires: { name: string; location: Location; firstArguments?: string[] }[];
  /** Where `require` is given a computed name: all the texts in the code, since it may get any API that they name. */
  mayRequire: string[];
}

export interface EnablingCondition {
  paramName: string;
  /** `EQUALS`, `NOT_EQUALS`, `PRESENT` or `NOT_PRESENT`. */
  type: string;
  paramValue?: unknown;
}

export interface Validator {
  type: string;
  args?: unknown[];
  errorMessage?: string;
  enablingConditions?: EnablingCondition[];
}

export interface Choice {
  value: unknown;
  displayValue?: string;
  help?: string;
  /** The fields that a radio button brings with it. */
  subParams?: Field[];
}

/** A field of the template's form, under Google's own keys. Its texts may hold HTML. */
export interface Field {
  /** `TEXT`, `SELECT`, `CHECKBOX`, `RADIO`, `GROUP`, `LABEL`, `SIMPLE_TABLE` or `PARAM_TABLE`. */
  type: string;
  name: string;
  displayName?: string;
  checkboxText?: string;
  help?: string;
  valueHint?: string;
  valueUnit?: string;
  /** What a menu shows while nothing is chosen. A menu without it starts at its first item. */
  notSetText?: string;
  defaultValue?: unknown;
  canBeEmptyString?: boolean;
  textAsList?: boolean;
  lineCount?: number;
  groupStyle?: string;
  newRowButtonText?: string;
  macrosInSelect?: boolean;
  /** Of a table's column: no two rows may have the same value. */
  isUnique?: boolean;
  selectItems?: Choice[];
  radioItems?: Choice[];
  subParams?: Field[];
  /** The columns of a table of either kind. */
  columns?: Field[];
  valueValidators?: Validator[];
  enablingConditions?: EnablingCondition[];
}

export interface TemplateTests {
  /** It goes before each scenario, in the same scope. */
  setup?: Passage;
  scenarios: { name: string; code: Passage }[];
}

/** A `.tpl` file, as plain data. */
export interface GalleryTemplate {
  file: string;
  /** Of the file's bytes, in hex. */
  sha256: string;
  info: { name: string; description?: string; brand?: string };
  context: "web" | "server";
  kind: "tag" | "variable" | "client";
  fields: Field[];
  permissions: Grants;
  code: Passage;
  /** The code for a container: not metered. */
  compiled: CompiledCode;
  /** The YAML of its scenarios, which `readTests` reads. A fault in it does not keep the template from running. */
  tests?: Passage;
}
