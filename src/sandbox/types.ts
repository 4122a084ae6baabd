/** A function of a template's, or one that it is given. None has a `this`. */
export type Callable = (...args: unknown[]) => unknown;

/** Says whether a permission covers a use. `args` are those of `queryPermission` after the id, and may be anything. */
export type Check = (args: unknown[], sandbox: Sandbox) => boolean;

/** Makes a permission's check from what a template declares of it. */
export type Permission<Grant = never> = (grant: Grant) => Check;

/**
 * Makes what `require` gives, anew at each `require`. A template can write to whatever it gets, and pass anything:
 * - Hand out only primitives and fresh plain objects, arrays and arrow functions: never a built-in function such as
 *   `Math.abs`, a native promise, or an object that outlives the run. An instance of a class whose fields are all
 *   `#private` is an opaque handle.
 * - Take a text through `text()` once, before it is checked and used. Call no method of an argument before
 *   `Array.isArray` has said that it is an array.
 * - Call a template's function later only through `guarded()`.
 */
export type Api<S extends Sandbox = Sandbox> = (sandbox: S) => unknown;

/** Called before each statement of metered code, with its line in the `.tpl` file. It throws to stop the run. */
export type Step = (line: number) => void;

/** What compiled code reaches members through: read, write, call, and list for `for…in`. */
export type Guards = [
  read: (holder: unknown, key: unknown) => unknown,
  write: (holder: unknown, key: unknown, value: unknown) => unknown,
  call: (holder: unknown, key: unknown, ...args: unknown[]) => unknown,
  keys: (holder: unknown) => string[],
];

/** A template's code, as the compiler writes it. */
export type Code = (data: unknown, require: (name: string) => unknown, guards: Guards, step?: Step) => unknown;

/** A template, ready to run. It holds no state. */
export interface Program<S extends Sandbox = Sandbox> {
  code: Code;
  /** The APIs that it requires, by name. */
  apis: Record<string, Api<S>>;
}

export interface ContainerVersion {
  containerId: string;
  debugMode: boolean;
  previewMode: boolean;
  environmentName: string;
  environmentMode: boolean;
  version: string;
}

/** One run of a template. The web and the server each add what their own APIs need. */
export interface Sandbox {
  /** The checks of the permissions that the template declares, by id. Any other is refused. */
  checks: Record<string, Check>;
  /** Hears the exception or refusal that has ended the code or one of its callbacks. It must not throw. */
  fail(error: unknown): void;
  /** Whether this is a preview, in which the permission `logging: debug` holds. */
  debug?: boolean;
  /** Hears `logToConsole`, with copies. `allowed` says whether the permission lets it be printed. Default: the console. */
  log?(values: unknown[], allowed: boolean): void;
  /** Runs the task of a `callLater`, which is guarded already. Default: a zero timeout. */
  later?(task: () => void): void;
  /** Default: the clock, and `Math.random`. */
  now?(): number;
  random?(): number;
  container?: Partial<ContainerVersion>;
  /** Stand in for `GUARDS`, where a side has its own way with a built-in method. */
  guards?: Guards;
  /** With `step`, the budget of a run: wraps each entry into the template's code. A container has neither. */
  enter?(work: () => unknown): unknown;
  step?: Step;
}
