// A seeded run of random faults. The rig checks safety throughout; this adds the link's promises,
// and that everybody is one cluster again once the faults are over.
import { Random } from '@vaxcluster/sim';
import type { Executive } from '../../exec';
import { cnxmanFacility, decodePacket } from '..';
import { clubOf, namesFor, Rig } from './rig';

export function runStorm(seed: number, maxNodes: number, faultCount = 12): Rig {
  const random = new Random(seed);
  const below = (limit: number) => Math.floor(random.next() * limit);
  const names = namesFor(2 + below(maxNodes - 1));
  const anyone = () => names[below(names.length)];
  const hasDisk = below(4) === 0;
  const voteless = names.length > 2 && below(4) === 0 ? anyone() : undefined;
  const votes = names.length + Number(hasDisk) - Number(voteless !== undefined);
  const parameters = { PHYSICALPAGES: 4096, EXPECTED_VOTES: votes, QUORUM: 1 };
  const rig = new Rig({ seed, parameters: { ...parameters, DISK_QUORUM: hasDisk ? 'DUA0' : '' } });
  if (voteless) rig.sysgen(voteless, { VOTES: 0 });
  const chatter = new Chatter(rig);
  rig.powerOn(...names);

  const faults = faultsFor(rig, names, below);
  const strike = () => faults[below(faults.length)](anyone());
  // Some faults are held back until a transition is in progress.
  let ambushes = 0;
  rig.tap(({ bytes, source }) => {
    if (ambushes === 0 || below(6) !== 0 || !decodePacket(bytes)?.messages.some(isCnxman)) return;
    ambushes--;
    const fault = faults[below(5)];
    rig.after(below(3) * 0.03, () => fault(below(2) === 0 ? names[source] : anyone()));
  });
  for (let count = 0; count < faultCount; count++) {
    if (below(3) === 0) ambushes++;
    strike();
    chatter.speak();
    rig.run([below(20), below(600), below(4000), 2700 + below(600)][below(4)]);
  }

  ambushes = 0;
  rig.run(1);
  rig.fault({ kind: 'heal' });
  for (const name of names) rig.resume(name);
  rig.powerOn(...names);
  // Packets that were sent late are still to come, and a node that they condemn has yet to reboot.
  rig.run(5000);
  rig.becomes(names, 30_000);
  chatter.speak();
  rig.run(1000);
  rig.becomes(names, 0);
  chatter.checkAllHeard();
  const crash = /BUG CHECK, VERSION = \S+ (?!CLUEXIT).*/.exec(
    names.map((n) => rig.printed(n)).join(),
  );
  if (crash) throw new Error(crash[0]);
  return rig;
}

const isCnxman = ({ facility }: { facility: string }) => facility === 'cnxman';

function faultsFor(rig: Rig, names: string[], below: (limit: number) => number) {
  const other = () => names[below(names.length)];
  return [
    (name: string) => rig.kill(name),
    (name: string) => rig.pause(name),
    (name: string) => {
      const side = names.filter((each) => each === name || below(3) === 0);
      rig.fault({
        kind: 'partition',
        groups: [side, names.filter((each) => !side.includes(each))],
      });
    },
    (name: string) => rig.fault({ kind: 'cut', from: name, to: other() }),
    (name: string) => {
      rig.kill(name);
      rig.powerOn(name);
    },
    (name: string) => rig.shutdown(name),
    () => names.forEach((name) => rig.resume(name)),
    () => rig.powerOn(...names),
    () => rig.powerOn(...names),
    () => rig.fault({ kind: 'heal' }),
    () => rig.fault({ kind: 'heal' }),
    () => rig.fault({ kind: 'drop', percent: below(60) }),
    () => rig.fault({ kind: 'delay', ms: [20, 400, 3500][below(3)] }),
    () => rig.fault({ kind: 'jitter', ms: [5, 300, 3000][below(3)] }),
    () => rig.fault({ kind: 'path', path: below(2) as 0 | 1, isUp: below(3) === 0 }),
  ];
}

/** Numbered messages between all members, which must arrive in order and in their own membership. */
class Chatter {
  private readonly boots = new WeakMap<Executive, { sent: number; heard: Map<number, number> }>();

  constructor(private readonly rig: Rig) {
    rig.afterEachSlice(({ node }) => node?.executive && this.attach(node.executive));
  }

  speak(): void {
    for (const machine of this.rig.machines) {
      const exec = machine.node?.executive;
      if (!exec || machine.isPaused || !this.boots.has(exec)) continue;
      this.speakFrom(exec);
      machine.wake();
    }
  }

  checkAllHeard(): void {
    const all = this.rig.machines.map(({ node }) => node!.executive!);
    for (const from of all) {
      const { localCsid } = from.stateOf(cnxmanFacility).link;
      const deaf = all.filter(
        (to) =>
          to !== from && this.boots.get(to)!.heard.get(localCsid) !== this.boots.get(from)!.sent,
      );
      if (deaf.length > 0) throw new Error('a message was never delivered');
    }
  }

  private speakFrom(exec: Executive): void {
    const { link } = exec.stateOf(cnxmanFacility);
    const message = Uint8Array.of(clubOf(exec).generation, ++this.boots.get(exec)!.sent);
    for (const { csid } of link.members()) link.send(csid, message);
  }

  private attach(exec: Executive): void {
    if (this.boots.has(exec)) return;
    const boot = { sent: 0, heard: new Map<number, number>() };
    this.boots.set(exec, boot);
    exec.stateOf(cnxmanFacility).link.attach({
      stall: () => undefined,
      resume: () => undefined,
      rebuild: () => {
        boot.sent = 0;
        boot.heard.clear();
        this.speakFrom(exec);
      },
      receive(csid, [generation, number]) {
        if (generation !== clubOf(exec).generation)
          throw new Error('a message crossed memberships');
        if (number !== (boot.heard.get(csid) ?? 0) + 1)
          throw new Error('a message is out of order');
        boot.heard.set(csid, number);
      },
    });
  }
}
