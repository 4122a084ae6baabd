import type { Manifest } from "../manifest/types.js";
import { stubScript } from "../templates/stub.js";

/** What a site pastes into its `<head>`. */
export const snippetFor = (
  { dataLayer }: Manifest,
  src = "/container.js",
): string => `<script>${stubScript(dataLayer?.array ?? "dataLayer")}</script>
<script async src="${src}"></script>
`;
