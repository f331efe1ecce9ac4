// The terminal driver's function decision routines: each checks a request in the requester's context
// and hands it to the unit.
import { Mode } from '@vaxcluster/vax';
import { IO_FUNCTION, PRV, SS, textOf, UCB, VmsError } from '../../defs';
import { bufferOutput } from '../io/buffers';
import { completeRequest, IRP_STATUS } from '../io/completion';
import type { Decision, Driver, Request } from '../io/driver';
import {
  everyRead,
  everyWrite,
  functionCodeOf,
  hasModifier,
  IO_MODIFIER,
  sizeIn,
} from '../io/functions';
import { insertLast } from '../queue';
import { TT } from './modes';
import { startRead } from './read-request';
import { astList } from './special-keys';
import type { TerminalUnit } from './unit';

const { CTRLYAST, CTRLCAST, OUTBAND, INCLUDE, TYPEAHDCNT, BREAKTHRU, ENABLMBX } = IO_MODIFIER;
const CYCLES_PER_BYTE = 8;
const MAX_WIDTH = 511;
const BAUD_9600 = 15;
/** A characteristics buffer is the UCB's own bytes: class, type, width, and one or two longwords. */
const CHARACTERISTICS_BYTES = { short: 8, long: 12 } as const;

type UnitDecision = (request: Request, unit: TerminalUnit) => void;

const startWrite: UnitDecision = ({ frame, irp, ucb, parameters }, unit) => {
  const { exec } = frame;
  const [address, size, , control] = parameters;
  if (sizeIn(size) > exec.parameters.MAXBUF) throw new VmsError(SS.EXQUOTA);
  const bytes = frame.memory.readBytes(address, sizeIn(size));
  irp.carriageControl = functionCodeOf(irp.func) === IO_FUNCTION.WRITEPBLK ? 0 : control;
  exec.cpu.charge(bytes.length * CYCLES_PER_BYTE);
  if (hasModifier(irp, ENABLMBX)) ucb.dependent &= ~TT.MBXDSABL;
  if (!(unit.holdsOutput || unit.hasHeldWrites) || hasModifier(irp, BREAKTHRU))
    return unit.performWrite(irp, textOf(bytes));
  bufferOutput(frame, irp, bytes);
  insertLast(exec.memory, unit.writeQueue, irp.address);
};

function characteristicsBytes({ parameters: [, size] }: Request): number {
  const { short, long } = CHARACTERISTICS_BYTES;
  if (size !== 0 && size < short) throw new VmsError(SS.BADPARAM);
  return size >= long ? long : short;
}

const setCharacteristics: UnitDecision = (request, unit) => {
  const { frame, ucb, parameters } = request;
  const bytes = frame.memory.readBytes(parameters[0], characteristicsBytes(request));
  const width = bytes[2] | (bytes[3] << 8);
  if (width === 0 || width > MAX_WIDTH) throw new VmsError(SS.BADPARAM);
  ucb.memory.writeBytes(ucb.address + UCB.offset.deviceType, bytes.subarray(1));
  if ((ucb.dependent & TT.TTSYNC) === 0) unit.ucb.isStopped = false;
  unit.advance();
};

/** P2 is the address of a quadword whose second half has a bit for each control character. */
const setOutOfBandAst: UnitDecision = (request, unit) => {
  const [ast, maskAddress] = request.parameters;
  const keyMask = ast === 0 ? 0 : request.frame.memory.readLong(maskAddress + 4);
  const entry = astList(unit, 'outOfBandAsts').set(request);
  if (entry) Object.assign(entry, { keyMask, includesKey: hasModifier(request.irp, INCLUDE) });
};

const setMode: UnitDecision = (request, unit) => {
  const { frame, irp } = request;
  // Ctrl/Y is the command interpreter's: it is the one sure way to stop a program.
  if (hasModifier(irp, CTRLYAST) && frame.callerMode === Mode.user) throw new VmsError(SS.NOPRIV);
  if (hasModifier(irp, CTRLYAST)) astList(unit, 'controlYAsts').set(request);
  else if (hasModifier(irp, CTRLCAST)) astList(unit, 'controlCAsts').set(request);
  else if (hasModifier(irp, OUTBAND)) setOutOfBandAst(request, unit);
  else if (irp.func === functionCodeOf(irp.func)) setCharacteristics(request, unit);
  else throw new VmsError(SS.ILLIOFUNC);
  completeRequest(frame.exec, irp, SS.NORMAL);
};

const senseMode: UnitDecision = (request, { typeAhead: { count, firstKey } }) => {
  const { frame, irp, ucb, parameters } = request;
  const bytes = hasModifier(irp, TYPEAHDCNT)
    ? new Uint8Array(Uint16Array.of(count, firstKey, 0, 0).buffer)
    : ucb.memory.readBytes(ucb.address + UCB.offset.deviceClass, characteristicsBytes(request));
  if (parameters[0] !== 0) frame.memory.writeBytes(parameters[0], bytes);
  completeRequest(frame.exec, irp, SS.NORMAL, BAUD_9600);
};

export function terminalDriver(unitAt: (ucbAddress: number) => TerminalUnit): Driver {
  const onUnit =
    (decide: UnitDecision): Decision =>
    (request) => {
      request.irp.status |= IRP_STATUS.TERMIO;
      decide(request, unitAt(request.ucb.address));
    };
  return {
    name: 'TTDRIVER',
    functions: {
      ...everyRead(onUnit(startRead)),
      ...everyWrite(onUnit(startWrite)),
      READPROMPT: onUnit(startRead),
      SETMODE: onUnit(setMode),
      SETCHAR: onUnit((request, unit) => {
        if (!request.frame.hasPrivilege(PRV.LOG_IO)) throw new VmsError(SS.NOPRIV);
        setMode(request, unit);
      }),
      SENSEMODE: onUnit(senseMode),
      SENSECHAR: onUnit(senseMode),
    },
    timeOut: (ucb) => unitAt(ucb.address).timeOut(),
    recoverPower: (ucb) => unitAt(ucb.address).recoverPower(),
    cancel: (ucb, pid, channel) => unitAt(ucb.address).cancel(pid, channel),
  };
}
