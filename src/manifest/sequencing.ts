import type { Place } from "./error.js";
import type { Tag } from "./types.js";

/** Which tags are each other's setup and cleanup tags. A list that is being checked may have holes. */

export const SEQUENCING_KEYS = ["setupTag", "cleanupTag"] as const;

export const neighboursOf = (tag: Tag): string[] =>
  SEQUENCING_KEYS.flatMap((key) => (tag[key]?.id === undefined ? [] : `${tag[key].id}`));

/** The tags that name this one as their setup or cleanup tag. */
export const leadersOf = (tags: Tag[], { id }: Pick<Tag, "id">): Tag[] =>
  tags.filter((tag) => (tag?.setupTag || tag?.cleanupTag) && neighboursOf(tag).includes(`${id}`));

/** The place of the key by which a tag's sequence leads back to the tag, if one does. */
export function loopOf(tags: Tag[], tag: Tag): Place | undefined {
  const leadsBack = (first: unknown): boolean => {
    const reached = new Set([`${first}`]);
    for (const id of reached) {
      const next = tags.find((each) => `${each?.id}` === id);
      for (const neighbour of next ? neighboursOf(next) : []) reached.add(neighbour);
    }
    return reached.has(`${tag.id}`);
  };
  const key = SEQUENCING_KEYS.find((each) => tag[each] && leadsBack(tag[each].id));
  return key && [key, "id"];
}
