import { followRecorder, noteClicks } from "./follow.js";
import type { Message } from "./messages.js";
import type { Viewer } from "./observer.js";
import { Visit } from "./visit/visit.js";

/** For a container in a preview frame: it draws nothing, and tells only the parent window at this origin. */
export default function reportTo(origin: string): Viewer {
  const post = (message: Message): void => window.parent.postMessage(message, origin);
  return (recorder) => {
    if (window.parent === window) return;
    const visit = new Visit(recorder);
    noteClicks(recorder);
    followRecorder(recorder, () => post({ tagwright: "report", report: recorder.report() }));
    window.addEventListener("message", (event: MessageEvent<Message | undefined>) => {
      if (event.origin === origin && event.data?.tagwright === "save") post({ tagwright: "scenario", ...visit.save() });
    });
  };
}
