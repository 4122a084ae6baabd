import { InputError } from "../authoring/problems.js";
import { dataFolderOf, openStore } from "./database.js";
import { email, tokenFor } from "./people/people.js";
import type { Person, Role } from "./protocol.js";

/** A new token for that person, who is added if need be. The server may be running. */
export function issueToken(
  dir: string,
  data: string | undefined,
  address: string,
  role?: Role,
): [Person, token: string] {
  const { data: known } = email.safeParse(address);
  if (!known) throw new InputError(`"${address}" is not an e-mail address. Write --token name@example.com.`);
  const store = openStore(dataFolderOf(dir, data));
  try {
    return tokenFor(store, known, role);
  } finally {
    store.close();
  }
}
