import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { stopAll } from "../../engine/life.js";
import { listenTo } from "../../engine/signals.js";
import type { Feature, HandlerContext, Run } from "../../engine/types.js";
import { followConsent, globalsOf, loadLibrary } from "./library.js";
import { merged, needed, withAddressesAt } from "./params.js";
import type definition from "./sentry.definition.js";

const SENTRY_URL = "https://browser.sentry-cdn.com/10.0.0/bundle.min.js";

const MOST_KEPT = 100;

type Params = ParamsOf<typeof definition>;

interface Sentry {
  init(options: object): void;
  captureException(error: unknown): void;
  getClient(): { getOptions(): { enabled?: boolean } } | undefined;
}

/** Stops keeping errors, and gives those that were kept. */
type TakeErrors = () => unknown[];

/** Keeps the page's errors in memory, from the container's start until Sentry takes over. A denial drops them. */
export const keepEarlyErrors: Feature = (engine) => {
  const { window } = engine.host;
  const kept: unknown[] = [];
  let dropped = 0;
  const isDenied = (): boolean =>
    [...engine.runs.values()].some(({ tag, consent }) => tag.template === runSentry && consent?.() === false);
  const keep = (error: unknown): void => {
    if (isDenied()) return;
    if (kept.length < MOST_KEPT) kept.push(error);
    else dropped++;
  };
  const stop = stopAll([
    listenTo<ErrorEvent>(window, "error", ({ error, message }) => keep(error ?? message)),
    listenTo<PromiseRejectionEvent>(window, "unhandledrejection", ({ reason }) => keep(reason)),
    engine.on("consent", () => {
      if (isDenied()) kept.length = dropped = 0;
    }),
  ]);
  engine.on("dispose", stop);
  engine.shared.takeErrors = (() => {
    stop();
    if (dropped) engine.core.report(Error(`Dropped ${dropped} errors that came before Sentry`));
    return kept.splice(0);
  }) satisfies TakeErrors;
};

export function runSentry({ params }: HandlerContext<Params>, run: Run): Promise<void> {
  const dsn = needed(params.dsn, "dsn");
  const globals = globalsOf<{ Sentry?: Sentry }>(run);
  const start = (): void => {
    const errors = (run.engine.shared.takeErrors as TakeErrors)();
    globals.Sentry?.init(merged(params.options, { dsn }));
    for (const error of errors) globals.Sentry?.captureException(error);
  };
  const follow = (granted: boolean): void => {
    const client = globals.Sentry?.getClient();
    if (client) client.getOptions().enabled = granted;
    else if (granted && globals.Sentry) start();
  };
  followConsent(run, "sentry", follow);
  return loadLibrary(run, "sentry", params.url ?? SENTRY_URL, () => follow(!run.consent || !!run.consent()));
}

export const sentryTemplate: TemplateOf<typeof definition> = {
  template: "sentry",
  consent: ["analytics_storage"],
  uses: ["scripts"],
  required: ["dsn"],
  addresses: { url: { kind: "script", default: SENTRY_URL }, dsn: { kind: "endpoint" } },
  params: { options: /* @__PURE__ */ withAddressesAt("tunnel") },
  needs: (context) => context.features.set("earlyErrors", keepEarlyErrors),
  run: runSentry,
};
