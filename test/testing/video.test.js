import { expect, test } from "vitest";
import { sharedSuite } from "../support/scenarios.js";

const triggers = [{ type: "video", on: ["start", "pause", "progress", "complete"], percent: [25, 50, 75] }];
const params = { show: "{{event.data.status}} {{event.data.percent}}", data: "{{event.data}}" };
const { run, failure } = sharedSuite({
  tags: [
    { id: "t", triggers, params },
    { id: "never", triggers: [{ type: "video", percent: 90, selector: "#absent" }] },
  ],
});
const PLAYERS = {
  html5: ['<video><source src="/a.mp4"></video>', "https://example.com/b.mp4"],
  youtube: ['<iframe src="https://www.youtube-nocookie.com/embed/a"></iframe>', "https://www.youtube.com/watch?v=b"],
  vimeo: ['<iframe src="https://player.vimeo.com/video/1"></iframe>', "https://vimeo.com/2"],
};
const video = "#hero";

test.each(Object.entries(PLAYERS))(
  "a scenario plays, seeks and pauses a player: %s",
  async (provider, [player, url]) => {
    const html = `<div id="hero">${player}</div>`;
    const told = async (steps) => (await run(steps, { html })).fired.map((firing) => firing.params);
    const shown = async (steps) => (await told(steps)).map(({ show }) => show).join(", ");

    const steps = [{ video, to: 30, paused: true }, { wait: "5m" }, { video, from: "70s" }, { video, to: 25 }];
    expect(await shown(steps)).toBe("start 0, progress 25, pause 30, progress 75, complete 100, start 0, progress 25");
    expect(await shown([{ video, live: true, to: "2m", paused: true }])).toBe("start , pause ");

    const common = { provider, title: "B", url, duration: 61.857 };
    const occurrences = [
      { ...common, status: "start", percent: 0, currentTime: 0.02 },
      { ...common, status: "progress", percent: 50, currentTime: 30.929 },
      { ...common, status: "pause", percent: 64, currentTime: 40 },
      { ...common, status: "complete", percent: 100, currentTime: 61.857 },
    ];
    const replayed = await told(occurrences.flatMap((data) => [{ video, data }, { wait: "1m" }]));
    expect(replayed.map(({ data }) => data)).toEqual(occurrences);
  },
);

test("a step that cannot be played says why, and so does a tag that waits", async () => {
  const html = '<p id="text"></p><audio id="hero"></audio>';
  const why = (...steps) => failure(steps, { html }).then(JSON.stringify);
  expect(await why({ video: "#text" })).toContain("is no player. Name a <video>");
  expect(await why({ video, to: 50 }, { video, to: 20 })).toContain("the player is at 50s, which is past that");
  expect(await why({ video, live: true, to: 50 })).toContain("a live stream has no percentages");
  expect(await why({ video, data: { duration: "long" } })).toContain("data.duration is not what a player tells");
  expect(await why({ video, expect: ["never"] })).toContain(
    "waits for the player `#absent` reaching 90%; no element matches that now",
  );
});
