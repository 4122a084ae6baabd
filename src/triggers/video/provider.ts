import type { Sample } from "./playing.js";

/** An exchange of messages with one frame. */
export interface Conversation<Message = never> {
  hear(message: Message, origin: string): Sample | undefined;
  /** Called twice a second, from the time that the frame shows its provider's page. */
  tick(): void;
  /** The frame has loaded, perhaps a new page. */
  loaded(): void;
}

/** A service whose player is a frame. */
export interface Provider<Message = never> {
  /** Matches the start of a frame's address, and the origin of its messages. */
  origin: RegExp;
  /** The address at which the frame would talk, if it does not at this one. */
  talkingAddress?(src: string, pageOrigin: string): string | undefined;
  converse(frame: HTMLIFrameElement, window: Window & typeof globalThis): Conversation<Message>;
}

/** A frame that has not answered after so many ticks is left alone until it loads again. */
export const MOST_GREETINGS = 60;
