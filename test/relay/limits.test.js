import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { BROWSER, hook, PLACES, receiver, relayCommand, relayOf, relayRelease, SHOP, soon } from "../support/relay.js";

describe.each(PLACES)("on %s", (_, newPlace) => {
  test("takes a flood of the largest events, and drains them, in a heap that is smaller than they are", async () => {
    const vendor = await receiver(() => 503);
    const tags = ["a", "b", "c"].map((id) => hook(vendor.url, { id: `${id}{{event.id}}` }, { id }));
    const folder = await relayRelease({ relay: { rateLimit: 1e6 }, tags });
    const [[option, value]] = Object.entries((await newPlace()).place);
    const env = { NODE_OPTIONS: "--max-old-space-size=64" };
    const relay = await relayCommand(folder, { args: [`--${option}`, value], env });
    // One character outside Latin-1 doubles what the whole text takes in memory.
    const data = { text: `€${"x".repeat(500_000)}` };
    const send = async (id) => {
      const { status } = await relay.post({ events: [{ name: "buy", id, data }] });
      // On a busy machine, Redis or a body can be late.
      return status === 503 || status === 408 ? send(id) : status;
    };
    expect(await Promise.all(Array.from({ length: 40 }, (_, id) => send(id)))).toEqual(Array(40).fill(202));
    vendor.answer = undefined;
    await soon(() => new Set(vendor.bodies().map(({ id }) => id)).size).toBe(120);
    expect(await relay.stop("SIGTERM")).toBe(0);
  });
});

test("hangs up on a sender that is silent, or slow with its headers or its body, and serves others meanwhile", async () => {
  const relay = await relayCommand(await relayRelease({ tags: [hook((await receiver()).url)] }));
  /** Sends `first`, and then a byte of `drip` every half second. Gives all that it heard. */
  const slow = async (first, drip) => {
    const socket = connect(new URL(relay.url).port, "127.0.0.1").on("error", () => {});
    const timer = setInterval(() => drip && socket.write(drip), 500);
    onTestFinished(() => clearInterval(timer));
    let heard = "";
    socket.on("data", (chunk) => {
      heard += chunk;
    });
    await once(socket, "connect");
    socket.write(first);
    await new Promise((closed) => socket.on("close", closed));
    return heard;
  };
  const head = `POST /collect HTTP/1.1\r\nHost: relay\r\nOrigin: ${SHOP}\r\nUser-Agent: ${BROWSER}\r\n`;
  const all = Promise.all([slow(""), slow(`${head}X-Slow: `, "x"), slow(`${head}Content-Length: 9000\r\n\r\n`, " ")]);
  expect((await relay.post({ events: [{ name: "buy" }] })).status).toBe(202);
  expect(await all).toEqual([
    expect.stringMatching(/^$|^HTTP\/1.1 408/),
    expect.stringMatching(/^HTTP\/1.1 408/),
    expect.stringMatching(/^HTTP\/1.1 408.*took over 15 s/s),
  ]);
});

test("bodies that never end make way for those that do, once they fill their share of memory", async () => {
  const { post, send } = await relayOf({ relay: { rateLimit: 1e6 }, tags: [hook((await receiver()).url)] });
  const piece = new Uint8Array(500_000);
  const answers = [];
  for (let count = 0; count < 140; count++) {
    post(new ReadableStream({ start: (stream) => stream.enqueue(piece) })).then(({ error }) => answers.push(error));
  }
  await soon(() => answers).toEqual(Array(12).fill("busy"));
  expect((await send({})).status).toBe(202);
});
