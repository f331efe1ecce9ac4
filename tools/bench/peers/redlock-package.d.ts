// The package has types, but its "exports" hide them.
declare module 'redlock' {
  export default class Redlock {
    constructor(clients: unknown[], settings: Record<string, number>);
    acquire(resources: string[], lifeMs: number): Promise<{ release(): Promise<unknown> }>;
  }
}
