import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { answerFrames, YOUTUBE_LIBRARY } from "../../support/players.js";
import { tag } from "../../support/stage.js";
import { soon, visit } from "../../support/visit.js";

const VIMEO_LIBRARY = readFileSync(createRequire(import.meta.url).resolve("@vimeo/player/dist/player.js"), "utf8");
const ALL = { type: "video", on: ["start", "pause", "progress", "complete"], percent: [25, 50, 75] };
const show = "{{event.data.status}} {{event.data.percent}}";
const YOUTUBE = "https://www.youtube.com/embed/first";
const VIMEO = "https://player.vimeo.com/video/111";
const iframe = (src, more = "") => `<iframe id=f src="${src}" ${more}></iframe>`;

async function open(html, { tags = [tag("t", ALL, { show })], ...options } = {}) {
  const opened = await visit(tags, { html, path: null, ...options });
  const { page, origin } = opened;
  const requests = await answerFrames(page);
  await page.goto(origin);
  const inFrame = async (code, id = "f") => (await (await page.$(`#${id}`)).contentFrame()).evaluate(code);
  const greeted = (id) => soon(() => inFrame("window.isGreeted", id).catch(() => false)).toBe(true);
  const play = (code, id) => inFrame(`with (player) { ${code} }`, id);
  return { ...opened, requests, inFrame, greeted, play };
}

describe.each([
  ["youtube", `${YOUTUBE}?enablejsapi=1`, "https://www.youtube.com/watch?v="],
  ["vimeo", VIMEO, "https://vimeo.com/"],
])("%s", (provider, src, address) => {
  test("counts what is watched and not what is skipped, and afresh in a replay", async () => {
    const { greeted, play, fires, requests } = await open(iframe(src));
    await greeted();
    await play("play(); run(30); pause(); seek(70); play(); run(80); seek(20); play(); run(30); pause()");
    await fires("t:start 0", "t:progress 25", "t:progress 75", "t:pause 30");
    await play("play(); run(100); end()");
    await fires("t:progress 50", "t:complete 100");
    await play("seek(0); play(); run(26)");
    await fires("t:start 0", "t:progress 25");
    expect(requests).toEqual([src]);
  });

  test("tells of a frame that appears later, and of each video that it goes on to show", async () => {
    const tags = [tag("t", { type: "video", percent: 10 }, { params: { data: "{{event.data}}" } })];
    const { run, greeted, play, inFrame } = await open("", { tags });
    const told = (id, title) => {
      const data = {
        provider,
        title,
        url: address + id,
        status: "progress",
        percent: 10,
        currentTime: 10,
        duration: 100,
      };
      return soon(() => run("fired.splice(0)")).toEqual([["t", { data }]]);
    };
    await run(`document.body.innerHTML = '${iframe(src.replace("first", "111"))}'`);
    await greeted();
    await play("play(); run(11)");
    await told(111, "First film");
    await play("load(222)");
    if (provider === "vimeo")
      await soon(() => inFrame("got.filter((each) => each === 'getVideoTitle').length")).toBe(2);
    await play("play(); run(11)");
    await told(222, "Second film");
    await run("new Promise((done) => { f.onload = () => done(); f.src = f.src.replace('111', '333') })");
    await greeted();
    await play("play(); run(11)");
    await told(333, "First film");
  });
});

test("a message counts only if it comes from the player's own frame and origin", async () => {
  const html = `${iframe(`${YOUTUBE}?enablejsapi=1`)}<iframe id=other src="https://www.youtube.com.example/embed/x"></iframe>
    <iframe id=unwanted class=no src="${YOUTUBE}"></iframe>`;
  const tags = [tag("t", { ...ALL, selector: "iframe:not(.no)" }, { show })];
  const { run, greeted, inFrame, play, fires, requests, faults } = await open(html, { tags });
  const post = `parent.postMessage('{"event":"infoDelivery","info":{"playerState":1,"currentTime":0}}', "*")`;
  await greeted();
  await Promise.all([run(post), inFrame(post, "other"), inFrame(post, "unwanted")]);
  await inFrame(`for (const odd of ["{", "null", 7, { event: "infoDelivery" }, { event: "infoDelivery", info: { currentTime: "x" } }])
    parent.postMessage(odd, "*")`);
  await fires();
  await play("play()");
  await fires("t:start 0");
  expect([requests.length, await faults()]).toEqual([3, []]);
});

describe("youtube", () => {
  test("a plain frame is given enablejsapi with no step in the history, and a lazy one stays lazy", async () => {
    const html = `${iframe("https://www.youtube-nocookie.com/embed/first?rel=0&live")}
      <iframe id=off src="${YOUTUBE}?enablejsapi=0"></iframe>
      <p style="height: 20000px"></p><iframe id=lazy loading=lazy src="https://www.youtube.com/embed/lazy"></iframe>`;
    const { run, greeted, play, fires, origin, requests } = await open(html, { before: "var steps = history.length" });
    await greeted();
    expect(await run("[f.src, off.src, history.length - steps]")).toEqual([
      `https://www.youtube-nocookie.com/embed/first?rel=0&live&enablejsapi=1&origin=${encodeURIComponent(origin)}`,
      `${YOUTUBE}?enablejsapi=0`,
      0,
    ]);
    await play("play(); run(60)");
    await fires("t:start ");
    expect(requests.join()).not.toContain("lazy");

    await run("lazy.scrollIntoView()");
    await greeted("lazy");
    await play("play()", "lazy");
    await fires("t:start 0");
  });

  test("a frame is left alone if the visitor has been in it, or if the site insists on its address", async () => {
    const html = `${iframe(YOUTUBE)}<iframe id=kept src="${YOUTUBE}"></iframe>`;
    const before = `var changes = 0;
      new MutationObserver(() => { if (kept.src !== "${YOUTUBE}" && ++changes < 9) kept.src = "${YOUTUBE}"; })
        .observe(kept, { attributes: true });`;
    const { run } = await open(html, { before, tags: [tag("t", ALL, { urls: [{ path: "/films" }] })] });
    await run("f.focus(); history.pushState(0, '', '/films')");
    await soon(() => run("changes")).toBe(1);
    await run("f.blur(); new Promise((done) => setTimeout(done, 600)).then(() => { document.body.append('new'); })");
    expect(await run("[f.src, kept.src, changes]")).toEqual([YOUTUBE, YOUTUBE, 1]);
  });

  test("what played before the greeting counts once", async () => {
    const { play, fires } = await open(iframe(`${YOUTUBE}?enablejsapi=1`));
    await play("seek(0); play(); run(30)");
    await fires("t:start 0", "t:progress 25");
  });

  const ATTACH = `window.heard = []; new YT.Player("f", { events: {
    onReady: ({ target }) => { heard.push("ready"); target.playVideo(); },
    onStateChange: ({ data }) => heard.push(data) } });`;

  test.each(["before", "after"])("the site's own player works if it is made %s our greeting", async (moment) => {
    const before = `${YOUTUBE_LIBRARY};${moment === "before" ? ATTACH : ""}`;
    const { run, greeted, inFrame, play, fires } = await open(iframe(`${YOUTUBE}?enablejsapi=1`), { before });
    await greeted();
    if (moment === "after") await run(`${ATTACH} 0`);
    await fires("t:start 0");
    await play("run(30); pause()");
    await fires("t:progress 25", "t:pause 30");
    expect(await run("heard")).toEqual(["ready", 1, 2]);
    const isOurs = await inFrame("got.map(({ id }) => !id)");
    expect([isOurs[0], isOurs.at(-1)]).toEqual([moment === "after", false]);
  });
});

test("Vimeo's own library hears each event once, and its `off` does not end ours", async () => {
  const before = `${VIMEO_LIBRARY};
    window.heard = []; window.own = new Vimeo.Player(f);
    for (const name of ["play", "pause", "timeupdate", "error"]) own.on(name, () => heard.push(name));`;
  const { run, greeted, inFrame, play, fires } = await open(iframe(VIMEO), { before });
  await greeted();
  expect(await run("Promise.all([own.getVideoTitle(), own.getDuration()])")).toEqual(["First film", 100]);
  await run("own.play()");
  await play("run(0.5); pause()");
  await fires("t:start 0", "t:pause 0");
  expect(await run("heard")).toEqual(["play", "timeupdate", "timeupdate", "pause"]);

  await run("own.off('timeupdate'); own.play()");
  await soon(() => inFrame("got.includes('removeEventListener') && subscribed.has('timeupdate')")).toBe(true);
  await play("run(30)");
  await fires("t:progress 25");
});
