// Writes the class of a block's views, with a getter and a setter for each field, such as
//
//   get "pid"() { return this.memory.readLong(this.$at + 96); }
//
// `$at` is the address as a signed longword, which the host can keep without allocating a number.
import type { Field, Fields } from './block';
import type { Located } from './fields';
import type { Memory } from './memory';
import { specialize } from './specialize';

type ViewAt = (memory: Memory, address: number) => Located;

function accessors([name, [offset, { unit }]]: [string, Field], index: number): string {
  const address = `this.$at + ${offset}`;
  const call = (verb: string, rest: string): string =>
    unit
      ? `this.memory.${verb}${unit}(${address}${rest})`
      : `kinds[${index}].${verb}(this.memory, ${address}${rest})`;
  return `get "${name}"() { return ${call('read', '')}; }
    set "${name}"(value) { ${call('write', ', value')}; }`;
}

/**
 * Views are short-lived. If none were left at a collection, the host would forget their shape and
 * throw away all the code that it had compiled for them; hence the specimen.
 */
export function compileView(fields: Fields): ViewAt {
  return specialize(
    { kinds: Object.values(fields).map(([, kind]) => kind) },
    `class View {
      constructor(memory, address) { this.memory = memory; this.$at = address | 0; }
      get address() { return this.$at >>> 0; }
      ${Object.entries(fields).map(accessors).join('\n')}
    }
    View.specimen = new View({}, 0);
    return (memory, address) => new View(memory, address);`,
  );
}
