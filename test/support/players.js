/** Media that really plays, and stand-ins for the frames of YouTube and Vimeo. */

/** Silence as a WAV file. */
export function wav(seconds) {
  const rate = 8000;
  const file = Buffer.alloc(44 + seconds * rate, 128);
  file.write("RIFF....WAVEfmt ");
  file.writeUInt32LE(file.length - 8, 4);
  // The format's size; PCM with one channel; samples and bytes a second; one byte of eight bits for each sample.
  [16, 0x10001, rate, rate, 0x80001].forEach((value, index) => void file.writeUInt32LE(value, 16 + index * 4));
  file.write("data", 36);
  file.writeUInt32LE(file.length - 44, 40);
  return file;
}

/** A route for that file. A browser seeks only in one whose server answers ranges. */
export const wavRoute = (seconds) => (request, response) => {
  const file = wav(seconds);
  const start = Number(/\d+/.exec(request.headers.range)?.[0] ?? 0);
  const range = `bytes ${start}-${file.length - 1}/${file.length}`;
  response.writeHead(206, { "content-type": "audio/wav", "content-range": range }).end(file.subarray(start));
};

/** As YouTube's: silent without `enablejsapi`, and with one welcome only. It keeps its messages until it is greeted. */
function youtubeFrame() {
  const query = new URLSearchParams(location.search);
  const videoData = { video_id: location.pathname.slice(7), title: "First film", isLive: query.has("live") };
  const info = { playerState: -1, currentTime: 0, duration: 100, playbackRate: 1, videoData };
  const [kept, subscribed] = [[], new Set()];
  let id = query.get("widgetid");
  let origin;
  const send = (event, told) => {
    const message = { event, info: told, channel: "widget", ...(id && { id }) };
    if (origin) parent.postMessage(JSON.stringify(message), origin);
    else kept.push(structuredClone([event, told]));
  };
  const change = (playerState) => {
    send("infoDelivery", Object.assign(info, { playerState }));
    if (subscribed.has("onStateChange")) send("onStateChange", playerState);
  };
  const player = {
    play: () => change(1),
    pause: () => change(2),
    end: () => change(0),
    run(to) {
      while (info.currentTime < to) {
        info.currentTime += 0.25;
        send("infoDelivery", { currentTime: info.currentTime, progressState: { duration: info.duration } });
      }
    },
    seek(currentTime) {
      info.currentTime = currentTime;
      change(3);
    },
    load(next) {
      Object.assign(videoData, { video_id: next, title: "Second film" });
      info.currentTime = 0;
      change(-1);
    },
  };
  Object.assign(window, { player, got: [] });
  if (query.get("enablejsapi") !== "1") return;
  addEventListener("message", (event) => {
    const message = JSON.parse(event.data);
    got.push(message);
    if (message.func === "addEventListener") subscribed.add(message.args[0]);
    if (message.func === "playVideo") player.play();
    if (message.event !== "listening") return;
    id = message.id;
    if (origin) return;
    origin = event.origin;
    window.isGreeted = true;
    send("initialDelivery", { ...info, apiInterface: ["playVideo", "getDuration"] });
    send("onReady", null);
    for (const each of kept) send(...each);
  });
}

function vimeoFrame() {
  const subscribed = new Set();
  const state = { seconds: 0, duration: 100 };
  const answers = { getVideoTitle: "First film", getPaused: true, getDuration: 100 };
  const post = (message) => parent.postMessage(message, "*");
  const send = (event, data = state) => subscribed.has(event) && post({ event, data });
  const change = (event) => () => {
    answers.getPaused = event !== "play";
    if (event === "ended") send("pause");
    send(event);
  };
  const player = {
    play: change("play"),
    pause: change("pause"),
    end: change("ended"),
    run(to) {
      while (state.seconds < to) {
        state.seconds += 0.25;
        send("timeupdate");
      }
    },
    seek(seconds) {
      state.seconds = seconds;
      for (const event of ["timeupdate", "seeking", "seeked"]) send(event);
    },
    load(id) {
      state.seconds = 0;
      answers.getVideoTitle = "Second film";
      send("loaded", { id });
    },
  };
  Object.assign(window, { player, subscribed, got: [] });
  addEventListener("message", ({ data: { method, value } }) => {
    got.push(method);
    if (method === "addEventListener") subscribed.add(value);
    else if (method === "removeEventListener") subscribed.delete(value);
    else post({ method, value: answers[method] });
    if (method === "play") player.play();
    if (method === "getPaused") window.isGreeted = true;
  });
  post({ event: "ready" });
}

/** What a site relies on in YouTube's library: it greets until it is welcomed, and takes only messages with its id. */
export const YOUTUBE_LIBRARY = `(${() => {
  const players = {};
  function Player(frameId, { events }) {
    const frame = document.getElementById(frameId);
    const id = Object.keys(players).length + 1;
    const send = (message) => frame.contentWindow.postMessage(JSON.stringify({ ...message, id }), "*");
    const greeting = setInterval(() => send({ event: "listening" }), 250);
    addEventListener("message", ({ origin, data }) => {
      const message = origin === new URL(frame.src).origin && JSON.parse(data);
      if (message.id !== id) return;
      if (message.event === "initialDelivery") {
        clearInterval(greeting);
        for (const func of message.info.apiInterface) this[func] = () => send({ event: "command", func });
        for (const name in events) send({ event: "command", func: "addEventListener", args: [name] });
      }
      events[message.event]?.({ target: this, data: message.info });
    });
    players[frameId] = Object.assign(this, { id });
  }
  window.YT = { Player, get: (frameId) => players[frameId] };
}})()`;

/** Answers every request to another host, and lists their addresses. Any host's `/embed/` has YouTube's stand-in. */
export async function answerFrames(page) {
  const urls = [];
  await page.route(/^https:/, (route) => {
    const url = route.request().url();
    urls.push(url);
    const script = url.includes("/embed/") ? youtubeFrame : vimeoFrame;
    return route.fulfill({ contentType: "text/html", body: `<!doctype html><script>(${script})()</script>` });
  });
  return urls;
}
