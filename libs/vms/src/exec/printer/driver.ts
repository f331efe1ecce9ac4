// The line printer LPA0. Its decision routine lays the text out, holding the unit's own mutex, and
// start I/O hands it over. A printer that cannot write its listing is as one out of paper: it does not
// interrupt, and each timeout tries it again.
import {
  bytesOf,
  DEVICE_CLASS,
  DEVICE_TYPE,
  IO_FUNCTION,
  PAGE_LENGTH_SHIFT,
  PRINTER_UCB,
  type PrinterUcb,
  SS,
  textOf,
} from '../../defs';
import type { Executive } from '../executive';
import { bufferedOutput, bufferOutput } from '../io/buffers';
import { type CarriageControl, carriageControl } from '../io/carriage-control';
import { DEV, type Driver, type Request, UCB_STATUS } from '../io/driver';
import { everyWrite, functionCodeOf, sizeIn } from '../io/functions';
import { currentRequest } from '../io/requests';
import {
  armTimeout,
  cancelQueued,
  expectInterrupt,
  finishCurrent,
  queueForUnit,
  takeInterrupt,
} from '../io/unit-queue';
import { logError } from '../reporting/error-log';
import { type Facility, type Routine, scbHandler, subroutine } from '../routines/facility';
import { withMutex } from '../sched/mutexes';
import { Paper } from './paper';

const INTERRUPT = { ipl: 20, scbOffset: 0x180, routine: 'LP$INT' } as const;
const WIDTH = 132;
const PAGE_LINES = 66;
const FREE_MUTEX = 0xffff;
const { ONLINE, CANCEL } = UCB_STATUS;

/** As on a terminal, a line that ends is fed at once, and the next record's first line feed is skipped. */
function layOut(ucb: PrinterUcb, text: string, control: CarriageControl): string {
  const whole = (control.before + text + control.after).replaceAll('\r', '');
  const rest = ucb.isMidRecord ? whole : whole.replace(/^\n/, '');
  return control.endsLine ? `${rest}\n` : rest;
}

class Printer implements Driver {
  readonly name = 'LPDRIVER';
  readonly functions: Driver['functions'] = {
    ...everyWrite((request) => this.write(request)),
    WRITEOF: ({ irp }) => queueForUnit(this.exec, this.ucb, irp),
  };
  readonly ucb: PrinterUcb;
  private readonly paper: Paper;

  constructor(private readonly exec: Executive) {
    const { devices } = exec;
    this.paper = new Paper(exec);
    const ddb = devices.addController('LPA', this, { interrupt: INTERRUPT });
    this.ucb = Object.assign(devices.addUnit(ddb, 0, PRINTER_UCB), {
      deviceClass: DEVICE_CLASS.LP,
      deviceType: DEVICE_TYPE.LP11,
      characteristics: DEV.REC | DEV.CCL | DEV.AVL | DEV.ELG | DEV.ODV,
      bufferBytes: WIDTH,
      dependent: PAGE_LINES << PAGE_LENGTH_SHIFT,
      deviceIpl: INTERRUPT.ipl,
      routine: exec.symbol('LP$FORK'),
      mutex: FREE_MUTEX,
    });
  }

  startIo(): void {
    const { exec, ucb, paper } = this;
    const irp = currentRequest(ucb);
    if (!irp) return;
    const isEnd = functionCodeOf(irp.func) === IO_FUNCTION.WRITEOF;
    expectInterrupt(exec, ucb, 0);
    if (isEnd || paper.isFull) this.flush();
    if (isEnd ? !paper.isEmpty : paper.isFull) return;
    if (!isEnd) paper.print(bufferedOutput(exec, irp));
    exec.cpu.requestInterrupt(INTERRUPT.ipl, INTERRUPT.scbOffset);
  }

  /** A write keeps the size that it was given in IRP$L_MEDIA. */
  finish(status: number): void {
    const { exec, ucb } = this;
    finishCurrent(exec, ucb, status, status === SS.NORMAL ? currentRequest(ucb)?.media : 0);
    if (ucb.currentIrp === 0) armTimeout(exec, ucb, 0);
  }

  /** The timeout also empties the buffer of a printer that has fallen idle. */
  timeOut(): void {
    const { ucb } = this;
    if (ucb.currentIrp === 0) {
      this.flush();
      if (!this.paper.isEmpty) armTimeout(this.exec, ucb, 0);
    } else if ((ucb.status & CANCEL) !== 0) this.finish(SS.ABORT);
    else this.startIo();
  }

  cancel(_: unknown, pid: number, channel: number): void {
    cancelQueued(this.exec, this.ucb, pid, channel);
  }

  flush(): void {
    const { ucb, paper } = this;
    paper.flush();
    if (paper.fault === undefined) ucb.status |= ONLINE;
    else if ((ucb.status & ONLINE) !== 0) {
      ucb.status &= ~ONLINE;
      logError(this.exec, { kind: 'device error', device: ucb, text: paper.fault });
      this.exec.terminals.print(`%LPA0, device is offline - ${paper.fault}`);
    }
  }

  private write({ frame, irp, parameters: [address, size, , p4] }: Request): Routine {
    const { ucb } = this;
    const text = textOf(frame.memory.readBytes(address, sizeIn(size)));
    const isPhysical = functionCodeOf(irp.func) === IO_FUNCTION.WRITEPBLK;
    const control = carriageControl(p4);
    return withMutex(frame, ucb.address + PRINTER_UCB.offset.mutex, 'write', () => {
      bufferOutput(frame, irp, bytesOf(isPhysical ? text : layOut(ucb, text, control)));
      ucb.isMidRecord = isPhysical || !control.endsLine;
      irp.media = text.length;
      queueForUnit(this.exec, ucb, irp);
    });
  }
}

/** There is no printer until SYSGEN has configured it. */
export const printerFacility: Facility<{ printer?: Printer }> = {
  name: 'PRINTER',
  routines: {
    LP$INT: scbHandler(INTERRUPT.scbOffset, 'interrupt', ({ exec }, { printer }) => {
      if (printer) takeInterrupt(exec, printer.ucb);
    }),
    LP$FORK: subroutine((_, { printer }) => printer?.finish(SS.NORMAL)),
  },
  start(exec) {
    const state: { printer?: Printer } = {};
    exec.devices.unconfigured.push(() => (state.printer = new Printer(exec)));
    // So that what a program printed is on the disk by the time it has ended.
    exec.onRundown(() => state.printer?.flush());
    return state;
  },
};
