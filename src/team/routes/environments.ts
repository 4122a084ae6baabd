import { z } from "zod";
import { snippetFor } from "../../build/snippet.js";
import { paging } from "../lists.js";
import { refuse } from "../refusal.js";
import type { Team } from "../team.js";
import { bodyOf, paramOf, parsed, type Router } from "./router.js";
import { note } from "./workspaces.js";

const ENV = "/v1/environments/:env";

/** Releases and their history, and the containers themselves. */
export function addEnvironmentRoutes(router: Router, team: Team): void {
  const { url, repository, mainLine, lanes, reviews, environments, publisher, shares } = team;

  router.add("GET", "/v1/environments", "viewer", async (c) => {
    const survey = await reviews.survey(await repository.head());
    const names = new Set([...(survey?.environments ?? ["production"]), ...(await environments.names())]);
    const settings = { tags: [], dataLayer: Object(survey?.snapshot.manifest.dataLayer) };
    const data = [...names].map((name) => ({ name, snippet: snippetFor(settings, `${url}/c/${name}/container.js`) }));
    return c.json({ data, problem: mainLine.problem });
  });
  router.add("GET", `${ENV}/releases`, "viewer", async (c) =>
    c.json({ data: (await environments.history(paramOf(c, "env"))).map(({ folder: _, ...release }) => release) }),
  );
  router.add("GET", `${ENV}/history`, "viewer", (c) =>
    c.json(publisher.history(paramOf(c, "env"), parsed(paging, c.req.query()))),
  );
  router.add("GET", `${ENV}/compare`, "viewer", async (c) => {
    const { from, to } = parsed(z.object({ from: z.string(), to: z.string() }), c.req.query());
    const env = paramOf(c, "env");
    const [before, after] = [await environments.snapshot(env, from), await environments.snapshot(env, to)];
    return c.json({ changes: await lanes.quick.run("compare", undefined, before, after) });
  });
  router.add("POST", `${ENV}/rollback`, "admin", async (c, by) => {
    const given = bodyOf(c, z.object({ release: z.string().optional(), note }));
    return c.json(await publisher.rollBack(by, paramOf(c, "env"), given.release, given.note));
  });

  router.add("GET", "/c/:env/:file", "anywhere", async (c) => {
    const [env, file] = [paramOf(c, "env"), paramOf(c, "file")];
    const mayBeShared = file === "container.js";
    const shared = mayBeShared ? await shares.containerFor(c, env) : undefined;
    const answer = shared ?? (await environments.serverOf(env)?.(file, c.req.raw));
    if (mayBeShared) answer?.headers.append("vary", "Cookie");
    return answer ?? refuse(404, "No such container has been published.");
  });
}
