import { computed, effect, signal } from "@preact/signals";
import type { Failure } from "../../../../testing/run.js";
import type { ReviewedProblem, TestNews } from "../../../review-protocol.js";
import { ask } from "../../state/server.js";
import { draft, edits, project, review } from "../../state/store.js";

/** What has come of testing the draft so far. */
export interface TestRun {
  /** What only bundling finds. */
  problems: ReviewedProblem[];
  total?: number;
  results: { name: string; failure?: Failure }[];
  isOver: boolean;
  /** Why not all scenarios were run. */
  reason?: string;
}

/** It is always about the draft and the files as they are now: a change to either ends it. */
export const testRun = signal<TestRun | undefined>(undefined);

export const isChecked = computed(() => review.value.draft === draft.value);
export const failedScenarios = computed(() => testRun.value?.results.filter(({ failure }) => failure) ?? []);

/** The checks' problems, and those that testing has added. */
export const allProblems = computed(() => {
  const { problems } = review.value;
  const isTold = (found: ReviewedProblem): boolean =>
    problems.some(({ file, line, message }) => file === found.file && line === found.line && message === found.message);
  return [...problems, ...(testRun.value?.problems.filter((found) => !isTold(found)) ?? [])];
});

function withNews(run: TestRun, news: TestNews): TestRun {
  if ("name" in news) return { ...run, results: [...run.results, news] };
  return "end" in news ? { ...run, isOver: true, reason: news.reason } : { ...run, ...news };
}

async function* newsIn({ body }: Response): AsyncGenerator<TestNews> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) yield JSON.parse(line);
  }
}

let cancel: (() => void) | undefined;

export async function runTests(): Promise<void> {
  cancel?.();
  const controller = new AbortController();
  const tested = [draft.peek(), project.peek()];
  const unwatch = effect(() => {
    if (draft.value !== tested[0] || project.value !== tested[1]) cancel?.();
  });
  cancel = () => {
    cancel = undefined;
    controller.abort();
    unwatch();
    testRun.value = undefined;
  };
  const hear = (news: TestNews): void => {
    const run = testRun.peek();
    if (run && !run.isOver && !controller.signal.aborted) testRun.value = withNews(run, news);
  };

  testRun.value = { problems: [], results: [], isOver: false };
  try {
    const body = JSON.stringify({ edits: edits.peek() });
    for await (const news of newsIn(await ask("test", { method: "POST", body, signal: controller.signal }))) hear(news);
    hear({ end: true, reason: "The studio's server stopped before they had all run." });
  } catch (error) {
    hear({ end: true, reason: error instanceof Error ? error.message : String(error) });
  }
}
