/** The jobs of a `Lane`. Each loads its tools when it is first asked for. Their arguments and results are plain data. */

type Tools<T> = () => Promise<T>;

const from =
  <Args extends unknown[], Result>(load: Tools<(...args: Args) => Result>) =>
  async (...args: Args): Promise<Awaited<Result>> =>
    await (await load())(...args);

export const TASKS = {
  mergeFile: from(async () => (await import("./merge-file.js")).mergeFile),
  keepsSettings: from(async () => (await import("./settings.js")).keepsSettings),
  survey: from(async () => (await import("./survey.js")).survey),
  examine: from(async () => (await import("./examine.js")).examine),
  compare: from(async () => (await import("./examine.js")).compare),
  changesSince: from(async () => (await import("./examine.js")).changesSince),
  prepareRelease: from(async () => (await import("../../build/build.js")).prepareRelease),
  packSuite: from(async () => (await import("../scenarios/pack.js")).packSuite),
  openProject: from(async () => (await import("../studio/jobs.js")).openProject),
  answerQuestion: from(async () => (await import("../studio/jobs.js")).answerQuestion),
  rewriteFiles: from(async () => (await import("../studio/jobs.js")).rewriteFiles),
  buildDraft: from(async () => (await import("../studio/jobs.js")).buildDraft),
  bundleDraft: from(async () => (await import("../studio/jobs.js")).bundleDraft),
  packDraft: from(async () => (await import("../studio/jobs.js")).packDraft),
  packRelay: from(async () => (await import("../studio/jobs.js")).packRelay),
  readSheet: from(async () => (await import("../studio/import-jobs.js")).readSheet),
  readExport: from(async () => (await import("../studio/import-jobs.js")).readExport),
  buildShared: from(async () => (await import("../preview/shared-job.js")).buildShared),
};
