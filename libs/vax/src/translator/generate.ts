// Joins a region's fragments into the source of one function, `(label, budget) => exit`.
//
// A block pays for all its instructions as it starts, and does not start unless it can, so a run
// ends on the same instruction as it would in the interpreter. Every way out of the function has
// a number, and what is known about it in advance is kept in an Exit, not in the code.

import { PC } from '../architecture/constants';
import type { Instruction } from '../instructions/instruction';
import { instructionFor } from '../instructions/instruction-set';
import { AS_BITS, DECLARE_FROM_CPU } from './condition-codes';
import { ControlFlow, labelOf } from './control-flow';
import { jumpDestinations } from './fragment';
import type { Code, Fragment, Statement, Step } from './fragment';
import type { Block, Region } from './region';

export type ExitKind = 'budget' | 'bail' | 'jump' | 'computedJump' | 'handOff';

export class Exit {
  /** How often it has been taken since `countedFrom`, a cycle count. */
  count = 0;
  countedFrom = 0;

  constructor(
    readonly kind: ExitKind,
    /** Where to go on; for a hand-off, the instruction's address. A computed jump sets PC itself. */
    readonly pc: number,
    /** The cycles paid for instructions that were not reached. */
    readonly refund: number,
    readonly handOff?: HandOff,
  ) {}
}

export interface HandOff {
  readonly instruction: Instruction;
  readonly address: number;
  readonly next: number;
  readonly steps: readonly Step[];
}

export interface Generated {
  readonly source: Code;
  readonly exits: readonly Exit[];
  /** The label for each address at which the function can be started. */
  readonly labels: ReadonlyMap<number, number>;
}

/** Where a statement is: its block, its instruction, and how many more the block has paid for. */
interface Place {
  readonly block: number;
  readonly fragment: Fragment;
  readonly unreached: number;
}

const when = (condition: Code | undefined, action: Code): Code =>
  condition ? `if (${condition}) { ${action} }` : action;

class Generator {
  readonly exits: Exit[] = [];
  readonly flow: ControlFlow;
  private readonly numberAt: Map<number, number>;

  constructor(
    private readonly blocks: readonly Block[],
    private readonly locals: number,
  ) {
    this.numberAt = new Map(blocks.map(({ address }, number) => [address, number]));
    // One more block, after the others, sends returns to their callers.
    this.flow = new ControlFlow(blocks.length + 1, this.findLoops());
  }

  block(block: number): Code {
    const { address, fragments } = this.blocks[block];
    const cost = fragments.length;
    const lines = [when(`(budget = budget - ${cost} | 0) < 0`, this.exit('budget', address, cost))];
    fragments.forEach((fragment, i) => {
      const place = { block, fragment, unreached: cost - i - 1 };
      const bail = this.exit('bail', fragment.instruction.address, cost - i);
      lines.push('{', ...fragment.statements.map((s) => this.statement(s, place, bail)), '}');
      if (i === cost - 1 && fragment.continues === 'directly') {
        lines.push(this.jump(place, fragment.instruction.next));
      }
    });
    return lines.join('\n');
  }

  returns(): Code {
    const cases = this.blocks
      .map(({ fragments }) => fragments[fragments.length - 1])
      .filter(({ continues }) => continues === 'afterReturn')
      .flatMap(({ instruction: { next } }) => {
        const caller = this.numberAt.get(next);
        return caller === undefined
          ? []
          : `case ${next}: ${this.flow.jump(this.blocks.length, caller)}`;
      });
    return `switch (returnPc) { ${cases.join(' ')} }\n${this.leave('returnPc')}`;
  }

  private findLoops(): Map<number, number> {
    const loopEnds = new Map<number, number>();
    this.blocks.forEach(({ fragments }, from) => {
      const branches = fragments.filter(({ continues }) => continues !== 'afterReturn');
      for (const destination of branches.flatMap(jumpDestinations)) {
        const to = this.numberAt.get(destination);
        if (to !== undefined && to <= from) loopEnds.set(to, from);
      }
    });
    return loopEnds;
  }

  private statement(statement: Statement, place: Place, bail: Code): Code {
    if (typeof statement === 'string') return statement;
    switch (statement.kind) {
      case 'restore': {
        const { register: n, value } = statement;
        return `${(this.locals >> n) & 1 ? `r${n}` : `registers[${n}]`} = ${value};`;
      }
      case 'bail':
        return when(statement.condition, bail);
      case 'jump':
        return when(statement.condition, this.jump(place, statement.destination));
      case 'leave':
        return when(statement.condition, this.leave(statement.destination));
      case 'return':
        return `returnPc = ${statement.destination}; ${this.flow.jump(place.block, this.blocks.length)}`;
      case 'handOff': {
        const { opcode, address, next } = place.fragment.instruction;
        const instruction = instructionFor(opcode.code);
        if (!instruction) throw new Error(`${opcode.mnemonic} has no routine`);
        return this.exit('handOff', address, 1, {
          instruction,
          address,
          next,
          steps: statement.steps,
        });
      }
    }
  }

  private jump({ block, unreached }: Place, destination: number): Code {
    const to = this.numberAt.get(destination);
    if (to === undefined) return this.exit('jump', destination, unreached);
    return (
      (unreached > 0 ? `budget = budget + ${unreached} | 0; ` : '') + this.flow.jump(block, to)
    );
  }

  private leave(destination: Code): Code {
    return `registers[${PC}] = ${destination}; ${this.exit('computedJump', 0, 0)}`;
  }

  private exit(kind: ExitKind, pc: number, refund: number, handOff?: HandOff): Code {
    return `exit = ${this.exits.push(new Exit(kind, pc, refund, handOff)) - 1}; break dispatch;`;
  }
}

function forEachRegister(mask: number, code: (n: number) => Code): Code {
  return [...Array(PC).keys()].flatMap((n) => ((mask >> n) & 1 ? code(n) : [])).join(' ');
}

export function generate({ blocks, fragments }: Region): Generated {
  const used = fragments.reduce((mask, fragment) => mask | fragment.registersUsed, 0);
  const changed = fragments.reduce((mask, fragment) => mask | fragment.registersChanged, 0);
  const generator = new Generator(blocks, used);
  const labels = new Map<number, number>();
  const bodies = blocks.map(({ address, isEntry }, block) => {
    if (isEntry) {
      generator.flow.allowEntry(block);
      labels.set(address, labelOf(block));
    }
    return generator.block(block);
  });
  const source = `function translated(label, budget) {
label |= 0; budget |= 0;
let exit = 0, returnPc = 0;
${forEachRegister(used, (n) => `let r${n} = registers[${n}];`)}
${DECLARE_FROM_CPU}
${generator.flow.assemble([...bodies, generator.returns()])}
${forEachRegister(used & changed, (n) => `registers[${n}] = r${n};`)}
cpu.cc = ${AS_BITS};
budgetLeft[0] = budget;
return exit;
}`;
  return { source, exits: generator.exits, labels };
}
