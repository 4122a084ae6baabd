import { text } from "node:stream/consumers";
import { messageOf } from "../../manifest/error.js";
import { dryRelayOf } from "../../relay/dry.js";
import { openProgram } from "../../relay/open-release.js";
import { hasTemplates } from "../../relay/release.js";
import type { Relayed } from "../../studio/preview/protocol.js";
import { tryEvents } from "../../studio/server/relay-trial.js";
import { closeDoors } from "../scenarios/doors.js";
import type { PackedRelay } from "./protocol.js";

/** The program that tries events on a draft's relay, in a cell. It reads `PackedRelay`, and prints one line. */

const { text: source, ...trial }: PackedRelay = JSON.parse(await text(process.stdin));
const print = process.stdout.write.bind(process.stdout);
// What a module logs is no part of the answer.
process.stdout.write = () => true;
// A promise that a template leaves rejected must not cost the other events their answers.
process.on("unhandledRejection", () => {});
closeDoors();

async function run(): Promise<Relayed[]> {
  const { default: program } = await import(`data:text/javascript;base64,${Buffer.from(source).toString("base64")}`);
  const gallery = hasTemplates(program) ? await import("../../relay/gallery/tasks.js") : undefined;
  return tryEvents(await dryRelayOf(openProgram(program, gallery?.galleryTasks)), trial);
}

const relayed = await run().catch((error) => {
  const problem = messageOf(error).replace(/data:text\/javascript[\w;,+/=]*/g, "relay.mjs");
  return trial.events.map((): Relayed => ({ result: "unchecked", problem, contacts: [] }));
});
print(`${JSON.stringify(relayed)}\n`, () => process.exit());
