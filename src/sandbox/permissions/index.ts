import type { Permission } from "../types.js";
import { declaredCheck } from "./declared.js";
import { loggingCheck } from "./logging.js";

/** The permissions of both sides, by id. */
export const COMMON_PERMISSIONS: Record<string, Permission> = {
  access_template_storage: declaredCheck,
  logging: loggingCheck,
  read_container_data: declaredCheck,
  read_event_metadata: declaredCheck,
};
