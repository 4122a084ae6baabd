import { standInsOf } from "../engine/stand-ins.js";
import { watchContacts } from "./contacts/watch.js";
import { previewAs } from "./explain/visitor.js";
import { followRecorder, noteClicks } from "./follow.js";
import { resumeVisit } from "./memory.js";
import { FORGET, type Message, PRETEND, pretended } from "./messages.js";
import type { Viewer } from "./observer.js";

/** For a container in a preview frame: it draws nothing, and tells only the parent window at this origin. */
export default function reportTo(origin: string): Viewer {
  const post = (message: Message): void => window.parent.postMessage(message, origin);
  return (recorder) => {
    if (window.parent === window) return;
    const { visit, forget } = resumeVisit(recorder, {});
    watchContacts(recorder);
    window.addEventListener(FORGET, forget);
    const { engine } = recorder;
    const pretend = (): void => {
      for (const [name, value] of pretended()) standInsOf(engine).set(name, value);
    };
    pretend();
    window.addEventListener(PRETEND, () => {
      pretend();
      engine.step(() => engine.emit("stored"));
    });
    noteClicks(recorder);
    followRecorder(recorder, () => post({ tagwright: "report", report: recorder.report() }));
    window.addEventListener("message", (event: MessageEvent<Message | undefined>) => {
      if (event.origin !== origin) return;
      if (event.data?.tagwright === "save") post({ tagwright: "scenario", ...visit.save() });
      if (event.data?.tagwright === "previewAs") previewAs(recorder.quiet, event.data.visitor);
    });
  };
}
