import { expect, test } from "vitest";
import { wavRoute } from "../../support/players.js";
import { tag } from "../../support/stage.js";
import { soon, visit } from "../../support/visit.js";

const ALL = { type: "video", on: ["start", "pause", "progress", "complete"], percent: [25, 50, 75] };
const SHOW = { show: "{{event.data.status}} {{event.data.percent}}" };
const routes = { "/short.wav": wavRoute(1), "/my%20talk.wav": wavRoute(2), "/long.wav": wavRoute(100) };
const WHOLE = ["t:start 0", "t:progress 25", "t:progress 50", "t:progress 75", "t:complete 100"];
const until = (type) => `new Promise((done) => v.addEventListener("${type}", () => done(), { once: true }))`;

test("each percentage fires once in a playing, the end is no pause, and a replay or a new source is a new playing", async () => {
  const { run, fires } = await visit([tag("t", ALL, SHOW)], { routes, html: "<video id=v src=/short.wav></video>" });
  await run("v.play()");
  await fires(...WHOLE);
  await run("v.play()");
  await fires(...WHOLE);
  await run("v.src = '/long.wav'; v.play()");
  await fires("t:start 0");
  await run("v.pause(); v.src = '/short.wav'; v.play()");
  await fires(...WHOLE);
});

test("a seek is neither watching nor a pause, and what is watched twice fires once", async () => {
  const { run, fires } = await visit([tag("t", ALL, SHOW)], { routes, html: "<audio id=v src=/long.wav></audio>" });
  await run("v.play()");
  await run("v.pause(); v.currentTime = 74.5");
  await run("new Promise((done) => setTimeout(done, 400)).then(() => v.play())");
  await fires("t:start 0", "t:progress 75");
  await run(`v.currentTime = 74.9; ${until("seeked")}`);
  await soon(() => run("v.currentTime")).toBeGreaterThan(75.5);
  await run("v.currentTime = 24.8");
  await fires("t:progress 25");
  await run("v.pause()");
  await soon(() => run("fired.map(([, { show }]) => show)")).toEqual([
    expect.stringMatching(/^pause (2[5-9]|[34]\d)$/),
  ]);
  await run("fired.length = 0; v.currentTime = 99.8; v.play()");
  await fires("t:complete 100");
});

test("a player that appears later is heard, by the tags whose selector is on or around it, as one occurrence", async () => {
  const params = { data: "{{event.data}}", id: "{{event.id}}", player: "{{element.id}}" };
  const tags = [
    tag("around", { type: "video", percent: 50, selector: ".hero" }, { params }),
    tag("on", { type: "video", percent: [50], selector: "audio" }, { params, priority: 1 }),
    tag("other", { type: "video", selector: "video" }),
  ];
  const { run, origin, fired } = await visit(tags, { routes });
  await run(`document.body.innerHTML = '<p class=hero><audio id=v><source src="/my talk.wav"></audio></p>'`);
  await run(`v.playbackRate = 4; v.play(); ${until("ended")}`);
  const [first, second, ...more] = await fired();
  expect([first[0], second, more]).toEqual(["on", ["around", first[1]], []]);
  expect(first[1]).toEqual({
    id: expect.any(String),
    player: "v",
    data: {
      provider: "html5",
      title: "my talk.wav",
      url: `${origin}/my%20talk.wav`,
      status: "progress",
      percent: 50,
      currentTime: 1,
      duration: 2,
    },
  });
});

test("a loop is one playing, which is complete after its first lap", async () => {
  const html = "<video id=v loop src=/short.wav></video>";
  const { run, fires } = await visit([tag("t", ALL, SHOW)], { routes, html });
  await run(`v.play(); ${until("seeked")}.then(() => ${until("seeked")})`);
  await fires(...WHOLE);
});

test("a live stream starts and pauses, with no percent and no duration", async () => {
  const show = "{{event.data.status}} {{event.data.percent}} {{event.data.duration}}";
  const { run, fires } = await visit([tag("t", ALL, { show })], { html: "<audio id=v></audio>" });
  await run(`const sound = new AudioContext(), out = sound.createMediaStreamDestination(), tone = sound.createOscillator();
    tone.connect(out); tone.start(); v.srcObject = out.stream; v.play()`);
  await fires("t:start  ");
  await run("v.pause()");
  await fires("t:pause  ");
});

test("a bad selector is reported once, and harms no other tag", async () => {
  const tags = [tag("bad", { type: "video", selector: "video:nonsense" }), tag("t", { type: "video" }, SHOW)];
  const { run, fires, faults } = await visit(tags, { routes, html: "<video id=v src=/short.wav></video>" });
  await run("v.play()");
  await fires("t:start 0", "t:complete 100");
  expect(await faults()).toEqual([expect.stringMatching(/^bad: .*not a valid selector/)]);
});
