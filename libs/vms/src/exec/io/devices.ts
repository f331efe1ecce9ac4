// The I/O database: a list of controllers, each with a list of units and a driver. The services that
// search it or change who has a unit hold IOC$GL_MUTEX.
import {
  Bugcheck,
  DDB,
  type Ddb,
  defineCells,
  DYN,
  hex,
  IPL,
  long,
  type Memory,
  ORB,
  type Orb,
  SS,
  UCB,
  type Ucb,
  upcase,
  VmsError,
} from '../../defs';
import type { Executive } from '../executive';
import { MAX_TRANSLATIONS } from '../names/logical-names';
import { SYSTEM_IDENTITY } from '../process/identity';
import { initQueue } from '../queue';
import type { ChannelFile } from './channel-files';
import { buildCrb, buildDdt, type Controller, setAttached } from './controllers';
import { DEV2, type Driver, UCB_STATUS } from './driver';

export const MAX_UNIT = 9999;
export const IO_MUTEX = 'IOC$GL_MUTEX';
export const DEVICE_CELLS = defineCells({ firstDdb: [long, 'IOC$GL_DEVLIST'] });

/** The translation of a name for a process-permanent file starts with four bytes for RMS. */
const PERMANENT_FILE_MARK = '\x1b';
const DEVICE_NAME = /^_+(?:([A-Z][A-Z\d]*)\$)?([A-Z]{2})([A-Z]?)(\d{0,4})$/;

interface UnitLayout<Unit> {
  readonly lengthBytes: number;
  at(memory: Memory, address: number): Unit;
}

export class Devices {
  /** DECnet replaces this. Such a name is NET$ASSIGN's to deal with. */
  isNetworkName: (name: string) => boolean = () => false;
  /** By the address of the WCB. */
  readonly openFiles = new Map<number, ChannelFile>();
  /** By the address of the DDT. */
  private readonly drivers = new Map<number, Driver>();

  /** For each device that boot does not need: what makes its part of the database. */
  readonly unconfigured: (() => void)[] = [];

  constructor(private readonly exec: Executive) {}

  /** SYSGEN's AUTOCONFIGURE. */
  autoconfigure(): void {
    for (const configure of this.unconfigured.splice(0)) configure();
  }

  addController(name: string, driver: Driver, controller: Controller = {}): Ddb {
    const cells = this.exec.cells(DEVICE_CELLS);
    const ddb = this.exec.pool.allocate(DDB, DYN.DDB);
    Object.assign(ddb, { name, driverName: driver.name, next: cells.firstDdb });
    cells.firstDdb = ddb.address;
    ddb.crb = buildCrb(this.exec, controller).address;
    ddb.ddt = buildDdt(this.exec, driver).address;
    this.drivers.set(ddb.ddt, driver);
    return ddb;
  }

  /** The unit is the system's. `protection` has the bits of what is denied. */
  addUnit<Unit extends Ucb>(
    ddb: Ddb,
    unit: number,
    layout: UnitLayout<Unit>,
    protection = 0,
  ): Unit {
    const ucb = this.exec.pool.allocate(layout, DYN.UCB, ORB.lengthBytes);
    Object.assign(ucb, { unit, ddb: ddb.address, next: ddb.firstUnit, forkIpl: IPL.SYNCH });
    Object.assign(ucb, { status: UCB_STATUS.ONLINE, orb: ucb.address + layout.lengthBytes });
    Object.assign(this.rightsOf(ucb), { size: ORB.lengthBytes, type: DYN.ORB });
    Object.assign(this.rightsOf(ucb), { ownerUic: SYSTEM_IDENTITY.uic, protection });
    Object.assign(ucb, { crb: ddb.crb, ddt: ddb.ddt, characteristics2: DEV2.NNM });
    setAttached(ucb, true);
    initQueue(this.exec.memory, ucb.address + UCB.offset.ioQueue);
    ddb.firstUnit = ucb.address;
    return ucb;
  }

  removeUnit(ucb: Ucb): void {
    const ddb = this.controllerOf(ucb);
    const before = this.unitsOf(ddb).find(({ next }) => next === ucb.address);
    if (before) before.next = ucb.next;
    else ddb.firstUnit = ucb.next;
    setAttached(ucb, false);
    this.exec.pool.deallocate(ucb);
  }

  controllers(): Ddb[] {
    return this.chain(this.exec.cells(DEVICE_CELLS).firstDdb, DDB);
  }

  unitsOf(ddb: Ddb): Ucb[] {
    return this.chain(ddb.firstUnit, UCB);
  }

  /** The units of the drivers that pass a test, or else of all. */
  units(isWanted: (driver: Driver) => boolean = () => true): Ucb[] {
    return this.controllers()
      .filter(({ ddt }) => isWanted(this.driverAt(ddt)))
      .flatMap((ddb) => this.unitsOf(ddb));
  }

  controllerOf(ucb: Ucb): Ddb {
    return DDB.at(this.exec.memory, ucb.ddb);
  }

  rightsOf(ucb: Ucb): Orb {
    return ORB.at(this.exec.memory, ucb.orb);
  }

  /** Such as `TTA0`. */
  nameOf(ucb: Ucb): string {
    return `${this.controllerOf(ucb).name}${ucb.unit}`;
  }

  driverOf(ucb: Ucb): Driver {
    return this.driverAt(ucb.ddt);
  }

  /** Finds the unit that a device name or a logical name means. A leading `_` stops translation. */
  find(spec: string): Ucb {
    const parts = DEVICE_NAME.exec(this.translate(spec));
    if (!parts) throw new VmsError(SS.IVDEVNAM);
    const [, node, type, controller, unit] = parts;
    const name = type + (controller || 'A');
    const isHere = !node || node === this.exec.parameters.SCSNODE;
    const ddb = isHere && this.controllers().find((candidate) => candidate.name === name);
    const ucb = ddb && this.unitsOf(ddb).find((candidate) => candidate.unit === Number(unit));
    if (!ucb) throw new VmsError(SS.NOSUCHDEV);
    return ucb;
  }

  private translate(spec: string): string {
    const { logicalNames } = this.exec;
    let name = spec.split(':')[0].trim();
    for (let steps = 0; !name.startsWith('_'); steps++) {
      if (steps > MAX_TRANSLATIONS) throw new VmsError(SS.TOOMANYLNAM);
      const text = logicalNames.translate(name) ?? logicalNames.translate(upcase(name));
      name = (text?.slice(text.startsWith(PERMANENT_FILE_MARK) ? 4 : 0) ?? `_${name}`).split(
        ':',
      )[0];
    }
    return upcase(name);
  }

  private driverAt(ddt: number): Driver {
    const driver = this.drivers.get(ddt);
    if (!driver) throw new Bugcheck('INCONSTATE', `${hex(ddt)} is not a DDT`);
    return driver;
  }

  private chain<Entry extends { next: number }>(first: number, layout: UnitLayout<Entry>): Entry[] {
    const entries: Entry[] = [];
    for (let address = first; address !== 0; address = entries[entries.length - 1].next) {
      if (entries.push(layout.at(this.exec.memory, address)) > MAX_UNIT + 1)
        throw new Bugcheck('BADQHDR', 'the I/O database');
    }
    return entries;
  }
}
