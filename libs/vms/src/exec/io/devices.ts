// The I/O database: a list of controllers, each with a list of units and a driver.
import {
  DDB,
  type Ddb,
  defineCells,
  DYN,
  type Irp,
  long,
  SS,
  UCB,
  type Ucb,
  upcase,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { MAX_TRANSLATIONS } from '../names/logical-names';
import { initQueue } from '../queue';
import type { Frame } from '../routines/frame';

const MAX_LIST_LENGTH = 1024;

export const DEVICE_CELLS = defineCells({ firstDdb: [long, 'IOC$GL_DEVLIST'] });

export interface Driver {
  readonly name: string;
  /**
   * Takes over a request, in the requester's context, given its P1 to P6. It may refuse by throwing
   * before it has queued anything; otherwise it must see that the request is completed.
   */
  start(frame: Frame, irp: Irp, parameters: readonly number[]): void;
  /** Completes the process's requests on a channel at once, and forgets the channel. */
  cancel(ucb: Ucb, pid: number, channel: number): void;
}

export class Devices {
  private readonly drivers = new Map<string, Driver>();

  constructor(private readonly exec: Executive) {}

  addController(name: string, driver: Driver): Ddb {
    const cells = this.exec.cells(DEVICE_CELLS);
    const ddb = this.exec.pool.allocate(DDB, DYN.DDB);
    Object.assign(ddb, { name, driverName: driver.name, next: cells.firstDdb });
    cells.firstDdb = ddb.address;
    this.drivers.set(driver.name, driver);
    return ddb;
  }

  addUnit(ddb: Ddb, unit: number): Ucb {
    const ucb = this.exec.pool.allocate(UCB, DYN.UCB);
    Object.assign(ucb, { unit, ddb: ddb.address, next: ddb.firstUnit });
    initQueue(this.exec.memory, ucb.address + UCB.offset.ioQueue);
    ddb.firstUnit = ucb.address;
    return ucb;
  }

  nameOf(ucb: Ucb): string {
    return `${DDB.at(this.exec.memory, ucb.ddb).name}${ucb.unit}`;
  }

  driverOf(ucb: Ucb): Driver {
    const driver = this.drivers.get(DDB.at(this.exec.memory, ucb.ddb).driverName);
    if (!driver) throw new VmsError(SS.DEVOFFLINE);
    return driver;
  }

  /** Finds the unit that a device name or a logical name means. A leading `_` stops translation. */
  find(spec: string): Ucb {
    let name = upcase(spec).split(':')[0].trim();
    for (let steps = 0; !name.startsWith('_'); steps++) {
      if (steps > MAX_TRANSLATIONS) throw new VmsError(SS.TOOMANYLNAM);
      name = upcase(this.exec.logicalNames.translate(name) ?? `_${name}`).split(':')[0];
    }
    const parts = /^_+([A-Z]{2})([A-Z]?)(\d{0,4})$/.exec(name);
    if (!parts) throw new VmsError(SS.IVDEVNAM);
    const [, type, controller, unit] = parts;
    const { memory } = this.exec;
    const controllers = chain(this.exec.cells(DEVICE_CELLS).firstDdb, (address) =>
      DDB.at(memory, address),
    );
    const ddb = controllers.find((candidate) => candidate.name === type + (controller || 'A'));
    const units = chain(ddb?.firstUnit ?? 0, (address) => UCB.at(memory, address));
    const ucb = units.find((candidate) => candidate.unit === Number(unit));
    if (!ucb) throw new VmsError(SS.NOSUCHDEV);
    return ucb;
  }
}

function chain<Entry extends { next: number }>(
  first: number,
  at: (address: number) => Entry,
): Entry[] {
  const entries: Entry[] = [];
  for (
    let address = first;
    address !== 0 && entries.length < MAX_LIST_LENGTH;
    address = at(address).next
  ) {
    entries.push(at(address));
  }
  return entries;
}
