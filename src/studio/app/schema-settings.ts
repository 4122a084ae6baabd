import { z } from "zod";

// The studio's security policy allows no `eval`, which the library would try as each definition is made.
z.config({ jitless: true });
