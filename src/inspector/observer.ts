import type { Engine, Getter, Occurrence, Plan } from "../engine/types.js";
import { watchFirings, watchParams } from "./explain/firings.js";
import { Recorder } from "./explain/recorder.js";
import { startPreviewing } from "./explain/visitor.js";
import type { Probes } from "./probes.js";

/** What a debug container links into its plan. A production container never reaches this module. */

/** Shows or drives a recorder. It is called before anything is recorded. */
export type Viewer = (recorder: Recorder) => void;

const recorderOf = ({ shared }: Engine): Recorder => shared.recorder as Recorder;

/** Lets the recorder hear an occurrence before `where`, consent or a date can filter it out. */
const tapOccurrence =
  (listen: Occurrence, key: string): Occurrence =>
  (scope, notify) => {
    let isPast = true;
    const stop = listen(scope, (event) => recorderOf(scope.engine).hear(key, event, isPast, () => notify(event)));
    isPast = false;
    return stop;
  };

const tapVariable =
  (read: Getter, name: string): Getter =>
  (scope) =>
    recorderOf(scope.engine).readVariable(name, scope, read);

/** A scenario's page has its viewer on the window. */
function observe(
  plan: Plan,
  probes: Probes,
  viewer = (window as { _tagwrightViewer?: Viewer })._tagwrightViewer,
): Plan {
  const byId = new Map(probes.tags.map((probe) => [probe.id, probe]));
  const begin = (engine: Engine): void => {
    const recorder = new Recorder(engine, probes);
    engine.shared.recorder = recorder;
    viewer?.(recorder);
    recorder.start();
  };
  const finish = (engine: Engine): void => {
    const recorder = recorderOf(engine);
    startPreviewing(recorder.quiet, probes);
    recorder.tell("started");
  };
  return {
    ...plan,
    // First, so that the recorder hears of each signal before the features that act on it.
    features: [begin, ...plan.features, finish],
    tags: plan.tags.map((tag) => ({
      ...tag,
      params: tag.params && watchParams(tag.params, recorderOf),
      options: watchFirings(tag.options ?? [], byId.get(String(tag.id))?.stations ?? [], recorderOf),
    })),
  };
}

export default { observe, tapOccurrence, tapVariable };
