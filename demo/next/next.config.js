import { withTagwright } from "tagwright/next";

export default withTagwright("manifest.yaml", {
  output: process.env.STANDALONE ? "standalone" : undefined,
  cacheComponents: !!process.env.CACHE_COMPONENTS,
  turbopack: { root: import.meta.dirname },
  // This demo asks for no upgrades, and writes no files for coding tools.
  agentRules: false,
  experimental: { agentUpgrade: false },
});
