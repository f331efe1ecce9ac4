// A program's symbols: from names to addresses and back.
import { matchesWildcard } from '../../defs';
import { P1_BASE } from '../../exec';
import {
  type DebugModule,
  type DebugSymbol,
  findSourcePlace,
  type SourcePlace,
} from '../../toolchain';
import { complain } from './commands';

const MAX_DEFINITIONS = 1000;

const named = (module: DebugModule, name: string): DebugSymbol | undefined =>
  module.symbols.find((symbol) => symbol.name === name);

export class Symbols {
  readonly modules: readonly DebugModule[];
  /** The module that SET SCOPE has named, which is searched first. */
  scope: DebugModule | undefined;
  /** The module that is searched first otherwise. */
  current: DebugModule | undefined;
  private readonly globals: readonly DebugSymbol[];
  private readonly defined = new Map<string, DebugSymbol>();

  constructor(table: readonly DebugModule[]) {
    this.modules = table.filter(({ name }) => name !== '');
    this.globals = table.filter(({ name }) => name === '').flatMap(({ symbols }) => symbols);
    this.current = this.modules.at(0);
  }

  get hasGlobals(): boolean {
    return this.globals.length > 0;
  }

  get hasLocals(): boolean {
    return this.modules.some(
      ({ symbols, lines }) => lines.length > 0 || symbols.some(({ kind }) => kind !== 'routine'),
    );
  }

  module(name: string): DebugModule {
    return (
      this.modules.find((module) => module.name === name) ??
      complain('NOSUCHMODU', `module ${name} is not in the image's symbol table`)
    );
  }

  define(name: string, value: number, kind: DebugSymbol['kind'] = 'label'): void {
    if (!/^[A-Z_$][\w$.]{0,30}$/.test(name))
      complain('BADNAME', `'${name}' is not a symbol's name`);
    if (this.defined.size === MAX_DEFINITIONS && !this.defined.has(name))
      complain('TOOMANY', `at most ${MAX_DEFINITIONS} symbols can be defined`);
    this.defined.set(name, { name, kind, value });
  }

  /** `path` is NAME or MODULE\NAME. */
  find(path: string): DebugSymbol | undefined {
    const parts = path.split('\\');
    if (parts.length > 1) return named(this.module(parts[0]), parts[parts.length - 1]);
    const first = this.scope ?? this.current;
    const near = this.defined.get(path) ?? (first && named(first, path));
    if (near) return near;
    const global = this.globals.find(({ name }) => name === path);
    const locals = this.modules.flatMap((module) => named(module, path) ?? []);
    if (global) return locals.find(({ value }) => value === global.value) ?? global;
    if (locals.some(({ value }) => value !== locals[0].value))
      complain('NOUNIQUE', `symbol '${path}' is not unique; put MODULE\\ in front of it`);
    return locals.at(0);
  }

  /** Each with its module's name. */
  matching(pattern: string): [path: string, symbol: DebugSymbol][] {
    const owners = [
      ...this.modules,
      { name: '', symbols: [...this.globals, ...this.defined.values()] },
    ];
    return owners.flatMap(({ name: owner, symbols }) =>
      symbols
        .filter(({ name }) => matchesWildcard(name, pattern))
        .map((symbol): [string, DebugSymbol] => [(owner && `${owner}\\`) + symbol.name, symbol]),
    );
  }

  lineAddress(number: number, moduleName?: string): number {
    const module = moduleName ? this.module(moduleName) : (this.scope ?? this.current);
    if (!module?.lines.length) complain('NOLINES', 'no line numbers here: use MACRO/DEBUG');
    return (
      module.lines.find((line) => line.number === number)?.address ??
      complain('LINEINFO', `line ${number} of ${module.name} has no instructions`)
    );
  }

  placeOf(address: number): SourcePlace | undefined {
    return findSourcePlace(this.modules, address);
  }

  /** The label or routine at an address, or else the nearest one before it in the same psect. */
  nearest(address: number): { path: string; symbol: DebugSymbol } | undefined {
    const place = this.placeOf(address);
    const lowest = place?.psect.address ?? address;
    let best: DebugSymbol | undefined;
    for (const symbols of [place?.module.symbols ?? [], this.globals, this.defined.values()]) {
      for (const symbol of symbols) {
        const { kind, value } = symbol;
        // A large constant is taken for an address, such as a system service's.
        const isAddress = kind !== 'constant' || value >= P1_BASE;
        if (isAddress && value >= lowest && value <= address && value > (best?.value ?? -1))
          best = symbol;
      }
    }
    if (!best) return undefined;
    const isOwn = place && this.defined.get(best.name) !== best;
    return { path: isOwn ? `${place.module.name}\\${best.name}` : best.name, symbol: best };
  }

  at(address: number): DebugSymbol | undefined {
    const symbol = this.nearest(address)?.symbol;
    return symbol?.value === address ? symbol : undefined;
  }
}
