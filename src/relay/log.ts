import pino from "pino";

type Fields = Record<string, string | number | undefined>;

/** The part of a pino logger that the relay calls. */
export type Logger = Record<"info" | "warn" | "error", (fields: Fields, message: string) => void>;

const QUIET_TIME = 10_000;

/** JSON lines on standard output. A log that cannot be written must not stop the relay. */
export function standardLogger(): Logger {
  const destination = pino.destination({ sync: true, maxLength: 1_000_000 }).on("error", () => {});
  return pino({ base: undefined, formatters: { level: (level) => ({ level }) } }, destination);
}

/** Writes a line that repeats once in ten seconds, with the number of times that it was held back. */
export function throttled(logger: Logger): Logger {
  const lines = new Map<string, { until: number; repeats: number }>();
  const at = (level: keyof Logger) => (fields: Fields, message: string) => {
    const key = `${message} ${fields.tag} ${fields.cause}`;
    const last = lines.get(key);
    if (last && Date.now() < last.until) return void last.repeats++;
    if (lines.size > 1000) lines.clear();
    lines.set(key, { until: Date.now() + QUIET_TIME, repeats: 0 });
    logger[level]({ ...fields, repeats: last?.repeats || undefined }, message);
  };
  return { info: at("info"), warn: at("warn"), error: at("error") };
}
