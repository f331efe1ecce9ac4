// NETDRIVER. Each $ASSIGN to NET: makes a unit, which can have one logical link. IO$_ACCESS asks for the
// link or accepts it, reads and writes carry its messages, and IO$_DEACCESS or the last $DASSGN ends it.
import {
  BUFIO,
  type Ddb,
  DEVICE_CLASS,
  DEVICE_MESSAGE,
  IRP,
  LINK_STATE,
  MESSAGE,
  NET_UCB,
  type NetUcb,
  PRV,
  RSN,
  SS,
  type Ucb,
  UCB,
  VmsError,
  XWB,
  type Xwb,
} from '../defs';
import {
  armTimeout,
  cancelIn,
  completeRequest,
  currentRequest,
  DEV,
  type Driver,
  everyRead,
  everyWrite,
  type Executive,
  type Frame,
  hasModifier,
  hasStatus,
  insertLast,
  IO_MODIFIER,
  isFrom,
  isQueueEmpty,
  PCB_STATUS,
  queueOf,
  removeFirst,
  type Request,
  sendDeviceMessage,
  Shortage,
  sizeIn,
  UCB_STATUS,
} from '../exec';
import { parseConnectBlock } from './connect-block';
import { accessControlFields, type Links, MAX_LINKS } from './links';
import { MAX_MESSAGE_BYTES } from './packets';

const CONNECT_TIMEOUT_SECONDS = 45;
/** Writes that may wait for credit on one link. The next waits in $QIO. */
const MAX_WAITING_WRITES = 4;
const MAX_UNITS = 4 * MAX_LINKS;
const LAST_UNIT = 9999;
const { WANTED, OFFERED, RUNNING, ENDED } = LINK_STATE;

/** What the unit's mailbox is told of each way that a running link can end. Default: ABORT. */
const ENDING_MESSAGES: Readonly<Record<number, number | undefined>> = {
  [SS.LINKDISCON]: DEVICE_MESSAGE.DISCON,
  [SS.LINKEXIT]: DEVICE_MESSAGE.EXIT,
  [SS.PATHLOST]: DEVICE_MESSAGE.PATHLOST,
  [SS.REJECT]: DEVICE_MESSAGE.REJECT,
  [SS.THIRDPARTY]: DEVICE_MESSAGE.THIRDPARTY,
};

const asNet = ({ memory, address }: Ucb): NetUcb => NET_UCB.at(memory, address);

function linkOn(ucb: Ucb): Xwb | undefined {
  const { link } = asNet(ucb);
  return link === 0 ? undefined : XWB.at(ucb.memory, link);
}

function accessedLink(ucb: Ucb): Xwb {
  const xwb = linkOn(ucb);
  if (!xwb || ucb.currentIrp !== 0) throw new VmsError(SS.FILNOTACC);
  return xwb;
}

export class NetDriver implements Driver {
  readonly name = 'NETDRIVER';
  readonly functions: Driver['functions'] = {
    ACCESS: (request) => this.access(request),
    DEACCESS: (request) => this.deaccess(request),
    ...everyRead((request) => this.read(request)),
    ...everyWrite((request) => this.write(request)),
  };
  private readonly controller: Ddb;
  private lastUnit = 0;

  /** `wakeAcp` gives false if there is no NETACP. */
  constructor(
    private readonly exec: Executive,
    private readonly links: Links,
    private readonly wakeAcp: () => boolean,
  ) {
    this.controller = exec.devices.addController('NET', this);
    this.addUnit(0).status |= UCB_STATUS.TEMPLATE;
  }

  clone(frame: Frame): Ucb {
    if (!frame.hasPrivilege(PRV.NETMBX)) throw new VmsError(SS.NOPRIV);
    const used = this.exec.devices.unitsOf(this.controller).map(({ unit }) => unit);
    if (used.length > MAX_UNITS) throw new VmsError(SS.NOLINKS);
    do this.lastUnit = (this.lastUnit % LAST_UNIT) + 1;
    while (used.includes(this.lastUnit));
    return this.addUnit(this.lastUnit);
  }

  /** Completes what the state of a unit's link allows. */
  serve(xwb: Xwb): void {
    const ucb = UCB.at(xwb.memory, xwb.ucb);
    const hasEnded = xwb.state === ENDED;
    if (hasEnded) this.notify(ucb, ENDING_MESSAGES[xwb.endStatus] ?? DEVICE_MESSAGE.ABORT);
    if (ucb.currentIrp === 0) return this.serveReads(ucb, xwb);
    if (!hasEnded) this.notify(ucb, DEVICE_MESSAGE.CONFIRM);
    this.finishAccess(ucb, hasEnded ? xwb.endStatus : SS.NORMAL);
  }

  timeOut(ucb: Ucb): void {
    this.finishAccess(ucb, SS.TIMEOUT);
  }

  cancel(ucb: Ucb, pid: number, channel: number): void {
    const access = currentRequest(ucb);
    if (access && isFrom(access, pid, channel)) this.finishAccess(ucb, SS.CANCEL);
    cancelIn(this.exec, queueOf(ucb), pid, channel);
    const xwb = linkOn(ucb);
    if (xwb) this.links.withdraw(xwb, SS.CANCEL, (writer) => isFrom(writer, pid, channel));
  }

  close(ucb: Ucb): void {
    const isExiting = hasStatus(this.exec.scheduler.current, PCB_STATUS.DELPEN);
    this.dropLink(ucb, isExiting ? SS.LINKEXIT : SS.LINKABORT);
    this.exec.devices.removeUnit(ucb);
  }

  private addUnit(unit: number): Ucb {
    return Object.assign(this.exec.devices.addUnit(this.controller, unit, NET_UCB), {
      characteristics: DEV.NET | DEV.AVL | DEV.MBX | DEV.IDV | DEV.ODV,
      deviceClass: DEVICE_CLASS.MAILBOX,
      bufferBytes: MAX_MESSAGE_BYTES,
    });
  }

  /** P2 is the descriptor of a connect block. With IO$M_ABORT, the link that it offers is refused. */
  private access({ frame, irp, ucb, parameters }: Request): void {
    const { exec, links } = this;
    if (linkOn(ucb)) throw new VmsError(SS.FILALRACC);
    const { linkNumber, accessControl, ...target } = parseConnectBlock(
      frame.memory.readString(parameters[1]),
    );
    if (linkNumber !== 0) {
      const status = this.answer(frame, ucb, linkNumber, !hasModifier(irp, IO_MODIFIER.ABORT));
      return completeRequest(exec, irp, status);
    }
    if (!this.wakeAcp()) throw new VmsError(SS.DEVNOTMOUNT);
    const caller = exec.processes.jobOf(frame.pcb).username;
    const fields = { ...target, ...accessControlFields(accessControl), caller };
    const xwb = links.create({ ...fields, state: WANTED, ucb: ucb.address });
    if (!xwb) throw new VmsError(SS.NOLINKS);
    asNet(ucb).link = xwb.address;
    ucb.currentIrp = irp.address;
    armTimeout(exec, ucb, CONNECT_TIMEOUT_SECONDS);
  }

  /** Only the job to which a link was offered can answer. */
  private answer({ pcb }: Frame, ucb: Ucb, number: number, accepts: boolean): number {
    const xwb = this.links.all().find((other) => other.number === number);
    const server = xwb && this.exec.processes.withPid(xwb.serverPid);
    if (xwb?.state !== OFFERED || server?.jib !== pcb.jib) return SS.CONNECFAIL;
    if (accepts) {
      xwb.ucb = ucb.address;
      asNet(ucb).link = xwb.address;
      this.links.accept(xwb);
    } else this.links.release(xwb, SS.REJECT);
    return SS.NORMAL;
  }

  private finishAccess(ucb: Ucb, status: number): void {
    const irp = currentRequest(ucb);
    if (!irp) return;
    ucb.currentIrp = 0;
    if (status !== SS.NORMAL) this.dropLink(ucb, SS.LINKABORT);
    completeRequest(this.exec, irp, status);
  }

  private deaccess({ irp, ucb }: Request): void {
    accessedLink(ucb);
    this.dropLink(ucb, hasModifier(irp, IO_MODIFIER.ABORT) ? SS.LINKABORT : SS.LINKDISCON);
    completeRequest(this.exec, irp, SS.NORMAL);
  }

  private dropLink(ucb: Ucb, status: number): void {
    const xwb = linkOn(ucb);
    if (xwb) this.links.release(xwb, status);
    asNet(ucb).link = 0;
    this.failReads(ucb, SS.LINKABORT);
  }

  private read({ frame, irp, ucb, parameters }: Request): void {
    const xwb = accessedLink(ucb);
    irp.media = parameters[0];
    irp.byteCount = sizeIn(parameters[1]);
    frame.memory.requireWritable(irp.media, irp.byteCount);
    if (hasModifier(irp, IO_MODIFIER.NOW) && xwb.state === RUNNING && xwb.inboundCount === 0)
      return completeRequest(this.exec, irp, SS.NODATA);
    insertLast(ucb.memory, queueOf(ucb), irp.address);
    this.serveReads(ucb, xwb);
  }

  private write({ frame, irp, ucb, parameters }: Request): void {
    const xwb = accessedLink(ucb);
    if (hasModifier(irp, IO_MODIFIER.INTERRUPT)) throw new VmsError(SS.ILLIOFUNC);
    if (sizeIn(parameters[1]) > MAX_MESSAGE_BYTES) throw new VmsError(SS.TOOMUCHDATA);
    const data = frame.memory.readBytes(parameters[0], sizeIn(parameters[1]));
    if (xwb.state === ENDED) return completeRequest(this.exec, irp, xwb.endStatus);
    if (xwb.outboundCount >= MAX_WAITING_WRITES) throw new Shortage(RSN.ASTWAIT, SS.EXQUOTA);
    if (!this.links.send(xwb, data, irp)) throw new VmsError(SS.INSFMEM);
  }

  /** A message becomes the system buffer of the read that takes it. */
  private serveReads(ucb: Ucb, xwb: Xwb): void {
    const { memory } = this.exec;
    while (!isQueueEmpty(memory, queueOf(ucb))) {
      const message = this.links.take(xwb);
      if (!message) break;
      const { address, lengthBytes } = message;
      const read = IRP.at(memory, removeFirst(memory, queueOf(ucb)) ?? 0);
      const places = { data: address + MESSAGE.lengthBytes, userAddress: read.media };
      read.buffer = Object.assign(BUFIO.at(memory, address), places).address;
      read.bytesDone = Math.min(lengthBytes, read.byteCount);
      const status = read.bytesDone < lengthBytes ? SS.DATAOVERUN : SS.NORMAL;
      completeRequest(this.exec, read, status, read.bytesDone);
    }
    if (xwb.state === ENDED) this.failReads(ucb, xwb.endStatus);
  }

  private failReads(ucb: Ucb, status: number): void {
    const { memory } = this.exec;
    for (let at = removeFirst(memory, queueOf(ucb)); at; at = removeFirst(memory, queueOf(ucb)))
      completeRequest(this.exec, IRP.at(memory, at), status);
  }

  private notify(ucb: Ucb, type: number): void {
    if (ucb.associatedMailbox !== 0)
      sendDeviceMessage(this.exec, UCB.at(ucb.memory, ucb.associatedMailbox), type, ucb);
  }
}
