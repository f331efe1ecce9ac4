// The $xxxDEF macros of the I/O system.
import { blockSymbols } from './block';
import { CRB, DDT, FDT, IDB, VEC } from './controller-blocks';
import { TERMINATION_MESSAGE } from './creation';
import { furtherFields } from './further-fields';
import * as blocks from './io-blocks';
import * as codes from './io-codes';
import { OPERATOR_MESSAGE } from './operator';
import { bitSymbols, type DefinitionModule, lib, prefixed, starlet } from './symbols';

const { OPRQST, OPREPLY } = OPERATOR_MESSAGE;

const { MAILBOX_UCB, TERMINAL_UCB, DISK_UCB, PRINTER_UCB, UCB } = blocks;

export const IO_MODULES: readonly DefinitionModule[] = [
  starlet('IO', prefixed('IO$_', codes.IO_FUNCTION), bitSymbols('IO', codes.IO_MODIFIER_BITS)),
  starlet(
    'BRK',
    prefixed('BRK$C_', { ...codes.BROADCAST_TARGET, ...codes.BROADCAST_CLASS }),
    bitSymbols('BRK', codes.BROADCAST_FLAG_BITS),
  ),
  starlet('DC', prefixed('DC$_', codes.DEVICE_CLASS), prefixed('DT$_', codes.DEVICE_TYPE)),
  starlet('DEV', bitSymbols('DEV', { ...codes.DEVICE_BITS, ...codes.DEVICE2_BITS })),
  starlet('DIB', blockSymbols(blocks.DIB)),
  starlet('DVI', prefixed('DVI$_', codes.DVI)),
  starlet(
    'MSG',
    prefixed('MSG$_', { ...codes.DEVICE_MESSAGE, DELPROC: TERMINATION_MESSAGE, OPRQST, OPREPLY }),
  ),
  starlet('TRM', prefixed('TRM$_', codes.READ_ITEM), bitSymbols('TRM', codes.READ_MODIFIER_BITS)),
  starlet('TT', bitSymbols('TT', codes.TERMINAL_BITS), prefixed('TT$_', codes.TERMINAL_TYPE), {
    TT$V_PAGE: codes.PAGE_LENGTH_SHIFT,
    TT$S_PAGE: 8,
    TT$M_PAGE: 0xff000000,
  }),
  starlet('TT2', bitSymbols('TT2', codes.TERMINAL2_BITS)),
  lib('CCB', blockSymbols(blocks.CCB), furtherFields('CCB')),
  lib('DDB', blockSymbols(blocks.DDB)),
  ...[CRB, DDT, FDT, IDB, VEC].map((block) => lib(block.prefix, blockSymbols(block))),
  lib('FKB', blockSymbols(blocks.FKB)),
  lib(
    'IRP',
    blockSymbols(blocks.IRP),
    furtherFields('IRP'),
    bitSymbols('IRP', blocks.IRP_STATUS_BITS),
  ),
  lib('ORB', blockSymbols(blocks.ORB)),
  // The common part comes last, so that UCB$K_LENGTH is its length.
  lib(
    'UCB',
    ...[MAILBOX_UCB, TERMINAL_UCB, DISK_UCB, PRINTER_UCB, UCB].map(blockSymbols),
    furtherFields('UCB'),
    bitSymbols('UCB', { ...blocks.UCB_STATUS_BITS, ...blocks.MAILBOX_STATUS_BITS }),
  ),
];
