import type { Judge, Received } from "../../manifest/relay.js";
import { kindOf, messageOf } from "../errors.js";
import type { Delivery } from "../queue/queue.js";
import { DAY, type Message, type Vendor, type Verdict } from "../vendors/vendor.js";
import { createClient, TIME_OUT } from "./http.js";

/** How a try ended for some deliveries. */
export interface Result extends Verdict {
  deliveries: Delivery[];
  /** The vendor's or the error's own text: for a dead letter, and never for a log. */
  detail?: string;
  retryAfter?: number;
}

/** Gets a tag's deliveries to where they go. */
export interface Sender extends Pick<Vendor, "window" | "patience"> {
  /** Whether it pays to let deliveries gather. */
  batches: boolean;
  /** Tells `done` of each delivery once. */
  send(deliveries: Delivery[], done: (result: Result) => void): void;
  close(): void;
}

export interface SenderContext {
  tag: string;
  judge: Judge;
  skip(problem: string): void;
  /** Hears how many seconds a vendor took. */
  time(seconds: number): void;
}

const unfit = (delivery: Delivery, error: unknown): Result => ({
  deliveries: [delivery],
  kind: "final",
  cause: "not sent",
  detail: messageOf(error),
});

interface Batch {
  message: Message;
  items: [delivery: Delivery, json: string][];
  bytes: number;
}

/** A delivery's params are filled for each try, so no secret is stored, and a mended release mends what waits. */
export function vendorSender(vendor: Vendor, { tag, judge, skip, time }: SenderContext): Sender {
  const client = createClient();
  const { batch } = vendor;
  let isClosed = false;

  const bodyOf = ({ envelope, method }: Message, items: string[]): string | undefined => {
    if (!batch) return method === "GET" || method === "HEAD" ? undefined : items[0];
    const rest = JSON.stringify(envelope ?? {}).slice(1);
    return `{"${batch.key}":[${items}]${rest === "}" ? "" : ","}${rest}`;
  };

  /** A request that is refused for one of its events is halved until that event stands alone. */
  const post = async (message: Message, items: Batch["items"], done: (result: Result) => void): Promise<void> => {
    const deliveries = items.map(([delivery]) => delivery);
    if (isClosed) return done({ deliveries, kind: "retry", cause: "stopped" });
    const start = performance.now();
    const result = await client
      .send(
        message,
        bodyOf(
          message,
          items.map(([, json]) => json),
        ),
      )
      .then(
        (answer): Result => ({
          deliveries,
          ...vendor.judge(answer),
          detail: answer.body,
          retryAfter: answer.retryAfter,
        }),
        // A TypeError is Node refusing the address or a header, which no later try would change.
        (error): Result => ({
          deliveries,
          kind: error?.name === "TypeError" ? "final" : "retry",
          cause: kindOf(error),
        }),
      );
    time((performance.now() - start) / 1000);
    if (result.kind !== "invalid" || items.length === 1) return done(result);
    const half = Math.ceil(items.length / 2);
    await post(message, items.slice(0, half), done);
    await post(message, items.slice(half), done);
  };

  const gather = (delivery: Delivery, open: Map<string, Batch>, all: Batch[]): void => {
    const event: Received = JSON.parse(delivery.event);
    const message = vendor.prepare(judge.fill(tag, event).params, event, skip);
    const json = JSON.stringify(message.item) ?? "null";
    const bytes = Buffer.byteLength(json) + 1;
    // Those that failed before travel apart, in case one of them was the cause.
    const key = JSON.stringify([message.url, message.headers, message.envelope, !delivery.attempts]);
    let target = open.get(key);
    if (!batch || !target || target.items.length === batch.items || target.bytes + bytes > batch.bytes) {
      target = { message, items: [], bytes: Buffer.byteLength(bodyOf(message, []) ?? "") };
      if (batch && target.bytes + bytes > batch.bytes) throw Error(`the event is larger than ${batch.bytes} bytes`);
      open.set(key, target);
      all.push(target);
    }
    target.items.push([delivery, json]);
    target.bytes += bytes;
  };

  return {
    window: vendor.window,
    patience: vendor.patience,
    batches: !!batch,
    send(deliveries, done) {
      const open = new Map<string, Batch>();
      const all: Batch[] = [];
      for (const delivery of deliveries) {
        try {
          gather(delivery, open, all);
        } catch (error) {
          done(unfit(delivery, error));
        }
      }
      for (const { message, items } of all) post(message, items, done);
    },
    close() {
      isClosed = true;
      client.close();
    },
  };
}

/** Calls a tag's own handler or template, and again later if it throws, rejects or takes too long. */
export function codeSender({ tag, judge }: SenderContext): Sender {
  const running = new Set<() => void>();
  const inTime = (call: () => unknown): Promise<unknown> => {
    let giveUp = (): void => {};
    const late = new Promise((_, reject) => {
      giveUp = () => reject(Object.assign(Error("the handler did not finish"), { code: "ETIMEDOUT" }));
    });
    const timer = setTimeout(giveUp, TIME_OUT);
    running.add(giveUp);
    return Promise.race([late, Promise.resolve().then(call)]).finally(() => {
      clearTimeout(timer);
      running.delete(giveUp);
    });
  };

  return {
    window: 32,
    patience: 7 * DAY,
    batches: false,
    send(all, done) {
      for (const delivery of all) {
        const deliveries = [delivery];
        try {
          inTime(judge.fill(tag, JSON.parse(delivery.event)).call).then(
            () => done({ deliveries, kind: "delivered", cause: "finished" }),
            (error) => done({ deliveries, kind: "retry", cause: kindOf(error), detail: messageOf(error) }),
          );
        } catch (error) {
          done(unfit(delivery, error));
        }
      }
    },
    close() {
      for (const giveUp of running) giveUp();
    },
  };
}
