import { outsideZone } from "./zone.js";

type Task = () => void;

/** A task that another task adds is one generation younger. A few generations are ordinary, however wide. */
const FREE_GENERATIONS = 4;
/** Most tasks in all later generations together. Past this, tags or listeners are feeding each other. */
const LONGEST_CHAIN = 1000;

/**
 * Runs each task to completion: one that is added meanwhile waits its turn.
 * `run` must not throw. `onCut` is told once when an endless chain is dropped, and may add a task of its own.
 */
export function createQueue(run: (task: Task) => void, onCut: () => void): (task: Task) => void {
  let waiting: Task[] | undefined;
  return withPromiseChainsCut(onCut, (task) => {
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
  });
}

/** A turn is the tasks between two promise callbacks. A timer that is set at this turn starts the count afresh. */
const WATCHED_TURN = 100;
/** From this turn on, tasks are held until that timer has run. */
const MOST_TURNS = 2500;
/** With its tasks held, a chain that they feed dies out within this many turns. */
const LAST_TURNS = 20;

/**
 * A chain through promises never lets the page have its turn either. Holding the tasks tells it from a long loop of the
 * site's own: the chain stops, and is dropped, while the loop goes on, and loses nothing.
 */
function withPromiseChainsCut(onCut: () => void, queue: (task: Task) => void): (task: Task) => void {
  const held: Task[] = [];
  let turns = 0;
  let isInTurn = false;
  const endTurn = (): void => {
    isInTurn = false;
  };
  const release = (): void => {
    const hasStopped = held.length > 0 && turns < MOST_TURNS + LAST_TURNS;
    const tasks = held.splice(0);
    turns = 0;
    if (hasStopped) onCut();
    else tasks.forEach(queue);
  };
  const startTurn = (): void => {
    isInTurn = true;
    Promise.resolve().then(endTurn);
    if (++turns === WATCHED_TURN) setTimeout(release);
  };
  return (task) => {
    if (!isInTurn) outsideZone(startTurn);
    if (turns > MOST_TURNS) held.push(task);
    else queue(task);
  };
}
