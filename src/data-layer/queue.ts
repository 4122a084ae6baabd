/** A task that another task adds is one generation younger. A few generations are ordinary, however wide. */
const FREE_GENERATIONS = 4;
/** Most tasks in all later generations together. Past this, tags or listeners are feeding each other. */
const LONGEST_CHAIN = 1000;

/**
 * Runs each task to completion: one that is added meanwhile waits its turn.
 * `run` must not throw. `onCut` is told once when an endless chain is dropped, and may add a task of its own.
 */
export function createQueue(run: (task: () => void) => void, onCut: () => void): (task: () => void) => void {
  let waiting: (() => void)[] | undefined;
  return (task) => {
    if (waiting) return void waiting.push(task);
    waiting = [];
    run(task);
    for (let generation = 0, chain = 0, cuts = 0; waiting.length && cuts < 2; generation++) {
      const tasks = waiting.splice(0);
      if (generation > FREE_GENERATIONS) chain += tasks.length;
      if (chain <= LONGEST_CHAIN) tasks.forEach(run);
      else if (!cuts++) {
        generation = chain = 0;
        onCut();
      }
    }
    waiting = undefined;
  };
}
