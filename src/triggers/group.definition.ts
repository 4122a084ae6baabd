import { z } from "zod";
import { children } from "../definitions/keys.js";
import { trigger } from "../definitions/types.js";

export default trigger({
  name: "group",
  summary: "What `any` and `all` among conditions are resolved to. No author writes this type.",
  keys: z.object({ need: z.enum(["any", "all"]), triggers: children }),
  example: { need: "any", triggers: [{ type: "datalayer", name: "user.id" }] },
  subject: ({ need }) => [`${need} of these`],
});
