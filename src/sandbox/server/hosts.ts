const HOST = /^(?:https?:\/\/(?:[^/?#@]*@)?)?((?:\[[\da-f:.]+]|[\w.-]+)(?::\d*)?)(?:[/?#]|$)/;

/** The host, with its port, that a text is or starts with. One that ends in a colon leaves the port to what follows. */
export function hostsIn(text: string): string[] {
  const [, host] = HOST.exec(text.trim().toLowerCase()) ?? [];
  // An address leaves out its scheme's usual port.
  return host ? [host.replace(/:(80|443)$/, "")] : [];
}
