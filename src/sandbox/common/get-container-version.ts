import { demand } from "../run.js";
import type { Api, ContainerVersion } from "../types.js";

export const getContainerVersionApi: Api = (sandbox) => (): ContainerVersion => {
  demand(sandbox, "read_container_data");
  const debug = !!sandbox.debug;
  return {
    containerId: "tagwright",
    debugMode: debug,
    previewMode: debug,
    environmentName: "",
    environmentMode: false,
    version: "1",
    ...sandbox.container,
  };
};
