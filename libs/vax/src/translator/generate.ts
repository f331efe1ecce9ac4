// Joins a region's fragments into the source of one function, which returns an exit's number.
//
// A block pays for all its instructions as it starts, and does not start unless it can, so a run
// ends on the same instruction as it would in the interpreter. Every way out of the function has
// a number, and what is known about it in advance is kept in an Exit, not in the code.

import { PC } from '../architecture/constants';
import type { Instruction } from '../instructions/instruction';
import { instructionFor } from '../instructions/instruction-set';
import { AS_BITS, fromBits } from './condition-codes';
import { ControlFlow, labelOf } from './control-flow';
import { jumpDestinations } from './fragment';
import type { Code, Fragment, Statement, Step } from './fragment';
import type { Block, Region } from './region';
import { stateWord } from './shared-state';

export type ExitKind = 'budget' | 'bail' | 'jump' | 'computedJump' | 'handOff';

export class Exit {
  /** How often it has been taken. */
  count = 0;

  constructor(
    readonly kind: ExitKind,
    /**
     * Where to go on; for a hand-off, the instruction's address. A computed jump sets PC itself.
     */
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

/** Up to this many landings are simply tried in turn. */
const FEW_LANDINGS = 4;
const LANDING_BUCKETS = 256;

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
    // One more block, after the others, sends computed jumps on their way.
    this.flow = new ControlFlow(blocks.length + 1, this.findLoops());
  }

  block(block: number): Code {
    const { address, fragments } = this.blocks[block];
    const cost = fragments.length;
    const lines = [when(`budget < ${cost}`, this.exit('budget', address, 0))];
    lines.push(`budget = budget - ${cost};`);
    fragments.forEach((fragment, i) => {
      const place = { block, fragment, unreached: cost - i - 1 };
      const code = fragment.statements
        .map((statement) => this.statement(statement, place))
        .join('\n');
      const bail = fragment.mayBail && this.exit('bail', fragment.instruction.address, cost - i);
      lines.push(bail ? `done: { bail: {\n${code}\nbreak done; } ${bail} }` : code);
      if (i === cost - 1 && fragment.continues === 'directly') {
        lines.push(this.jump(place, fragment.instruction.next));
      }
    });
    return lines.join('\n');
  }

  /** Looks `computedPc` up in a hash table made of code. */
  land(landings: readonly number[]): Code {
    const buckets = Array.from(
      { length: landings.length > FEW_LANDINGS ? LANDING_BUCKETS : 1 },
      () => '',
    );
    for (const pc of landings) {
      const block = this.numberAt.get(pc);
      if (block === undefined) continue;
      buckets[pc & (buckets.length - 1)] += when(
        `computedPc === ${pc}`,
        this.flow.jump(this.blocks.length, block),
      );
    }
    const table = buckets.map((tests, i) => (tests ? `bucket${i}` : 'unknown'));
    const search = buckets.reduce(
      (inner, tests, i) => (tests ? `bucket${i}: { ${inner} } ${tests} break unknown;` : inner),
      buckets.length > 1
        ? `branch (computedPc & ${buckets.length - 1}) [${table.join(', ')}];`
        : '',
    );
    return `unknown: { ${search} } ${this.leave('computedPc')}`;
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

  private statement(statement: Statement, place: Place): Code {
    if (typeof statement === 'string') return statement;
    switch (statement.kind) {
      case 'restore': {
        const { register: n, value } = statement;
        return `${(this.locals >> n) & 1 ? `r${n}` : `registers[${4 * n}]`} = ${value};`;
      }
      case 'jump':
        return when(statement.condition, this.jump(place, statement.destination));
      case 'leave':
        return when(statement.condition, this.leave(statement.destination));
      case 'computedJump':
        return `computedPc = ${statement.destination}; ${this.flow.jump(place.block, this.blocks.length)}`;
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
    return (unreached > 0 ? `budget = budget + ${unreached}; ` : '') + this.flow.jump(block, to);
  }

  private leave(destination: Code): Code {
    return `registers[${4 * PC}] = ${destination}; ${this.exit('computedJump', 0, 0)}`;
  }

  private exit(kind: ExitKind, pc: number, refund: number, handOff?: HandOff): Code {
    return `exit = ${this.exits.push(new Exit(kind, pc, refund, handOff)) - 1}; break run;`;
  }
}

function forEachRegister(mask: number, code: (n: number) => Code): Code {
  return [...Array(PC).keys()].flatMap((n) => ((mask >> n) & 1 ? code(n) : [])).join(' ');
}

export function generate({ blocks, fragments, landings }: Region): Generated {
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
  const codes = Object.entries(fromBits('cc')).map(([name, value]) => `let ${name} = ${value};`);
  const source = `int translated(int label, int budget, int status, int cc) {
let exit = 0; let computedPc = 0; let slot = 0;
${forEachRegister(used, (n) => `let r${n} = registers[${4 * n}];`)}
${codes.join(' ')}
run: { ${generator.flow.assemble([...bodies, generator.land(landings)])} }
${forEachRegister(used & changed, (n) => `registers[${4 * n}] = r${n};`)}
${stateWord('budget')} = budget;
${stateWord('status')} = status;
${stateWord('cc')} = ${AS_BITS};
return exit;
}`;
  return { source, exits: generator.exits, labels };
}
