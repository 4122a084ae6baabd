import { z } from "zod";
import { JUDGES_ALONE } from "../definitions/relay.js";
import { trigger } from "../definitions/types.js";

export default trigger({
  name: "instantly",
  summary: "The tag becomes active.",
  details: "It completes the tag's first round alone, whatever the other triggers say. Later rounds need those.",
  keys: z.object({}),
  example: {},
  subject: () => ["the tag becoming active"],
  clause: () => ["the tag becomes active"],
  sides: ["browser", "server"],
  refusedByRelay: () => `${JUDGES_ALONE}, and "instantly" is none. Write { type: pageView }.`,
  isInstant: true,
  watching: () => ({ from: "activation" }),
});
