import { type Consent, consentState } from "./consent.js";
import type { CookieOptions } from "./host.js";
import { loadScript } from "./scripts.js";
import type { HandlerContext, Run, TagPlan } from "./types.js";

/** What a template is given: all that a handler is, and tools that respect the page's security policy. */
export interface TemplateContext<Params = Record<string, unknown>> extends HandlerContext<Params> {
  /** Inserts a script once per address. It rejects if the script fails, or takes longer than `timeout` ms. */
  loadScript(url: string, options?: { timeout?: number; attributes?: Record<string, string> }): Promise<void>;
  cookie(name: string): string | undefined;
  setCookie(name: string, value: string, options?: CookieOptions): void;
  /** `true` if the purpose is granted, `false` if it is denied, and `undefined` while it is undecided. */
  consent(purpose: string): Consent;
  /** Hears each later change of consent. A tag has one such listener: the one from its latest firing. */
  onConsent(listener: () => void): void;
}

export interface Template<Params = Record<string, unknown>> {
  /** The purposes that its tags need, unless they name their own. */
  consent?: string[];
  run(context: TemplateContext<Params>): unknown;
}

/** A team's own template, from its definition or from its `run` function alone. */
export const defineTemplate = <Params = Record<string, unknown>>(
  template: Template<Params> | Template<Params>["run"],
): Template<Params> => (typeof template === "function" ? { run: template } : template);

export const purposesOfTemplate = (template: Template): string[] => template.consent ?? [];

export function ownTemplate(template: Template): NonNullable<TagPlan["template"]> {
  const listeners = new WeakMap<Run, () => void>();
  return (context, run) => {
    const { engine, tag } = run;
    return defineTemplate(template).run({
      ...context,
      loadScript: (url, options) => loadScript(engine, url, options?.timeout, options?.attributes),
      cookie: (name) => engine.host.cookie?.(name),
      setCookie: (name, value, options = {}) => engine.host.setCookie?.(name, value, options),
      consent: consentState(engine).of,
      onConsent(listener) {
        if (!listeners.has(run)) engine.on("consent", () => engine.core.guard(() => listeners.get(run)?.(), tag.id));
        listeners.set(run, listener);
      },
    });
  };
}
