import { RelayError } from "../errors.js";

/** How long a delivered event's id, and its `dedupe` value, are remembered. */
export const ID_LIFETIME = 7 * 864e5;
export const VALUE_LIFETIME = 90 * 864e5;

/** One event, for one tag. */
export interface NewDelivery {
  tag: string;
  /** The event as JSON. */
  event: string;
  /** A delivery is a repeat if an earlier one had either key. */
  idKey: string;
  valueKey?: string;
}

export interface Delivery {
  id: string;
  event: string;
  /** How often it has been tried before. */
  attempts: number;
  /** When it entered the queue, or came back from the dead letters. */
  since: number;
}

/** How a try ended. With neither `retryAt` nor `reason`, the delivery is done. */
export interface Settlement {
  id: string;
  retryAt?: number;
  /** Why it becomes a dead letter. */
  reason?: string;
}

export interface DeadLetter {
  tag: string;
  event: string;
  reason: string;
  /** When it was given up. */
  time: number;
}

/** Where deliveries wait. A method rejects if it could not do its work. */
export interface Queue {
  /** Resolves once the deliveries are stored, with whether each was new. */
  add(deliveries: NewDelivery[]): Promise<boolean[]>;
  /** Lends out a tag's due deliveries, oldest first. They return to the queue if this process dies. */
  take(tag: string, most: number): Promise<Delivery[]>;
  settle(tag: string, settlements: Settlement[]): Promise<void>;
  counts(): Promise<{ tag: string; waiting: number; dead: number }[]>;
  deadLetters(tag: string): AsyncIterable<DeadLetter>;
  /** Each gives the number of the tag's dead letters that it has put back in the queue, or deleted. */
  retryDead(tag: string): Promise<number>;
  discardDead(tag: string): Promise<number>;
  /** Rejects if deliveries cannot be stored right now. */
  check(): Promise<void>;
  close(): Promise<void>;
}

/** Where the queue is: give one of the two. */
export interface QueuePlace {
  /** The folder of the embedded queue. */
  data?: string;
  /** A `redis://` or `rediss://` address, for a queue that several machines share. */
  redis?: string;
}

export interface QueueOptions extends QueuePlace {
  /** Keeps containers, and environments, apart on one Redis. */
  identity: string;
  /** False for a command that looks at the queue of a running relay. */
  delivers: boolean;
  warn(message: string): void;
}

export function refuseNewer(place: string, found: number, known: number): void {
  if (found <= known) return;
  throw new RelayError(
    `The queue in ${place} has schema version ${found}, and this relay reads up to ${known}. Upgrade Tagwright here.`,
  );
}
