// Sets of CI ports, as a bit for each.

export const portBit = (port: number): number => 1 << port;

export const hasPort = (ports: number, port: number): boolean => (ports & portBit(port)) !== 0;

export const lowestPort = (ports: number): number => 31 - Math.clz32(ports & -ports);

export function portsIn(ports: number): number[] {
  const found: number[] = [];
  for (let left = ports; left !== 0; left &= left - 1) found.push(lowestPort(left));
  return found;
}

export function portsOf(systems: readonly { readonly port: number }[]): number {
  return systems.reduce((ports, { port }) => ports | portBit(port), 0);
}
