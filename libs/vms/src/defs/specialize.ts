// Makes code from text, for the two hot things that tables describe: blocks and messages.
//
// The host optimizes each piece of source for the objects that it has seen there. Closures made from
// a table would all share one piece, which sees every kind of object and stays several times slower.

/** Runs the body of a function, in which each of `constants` goes by its name. */
export function specialize<Result>(constants: Record<string, unknown>, body: string): Result {
  const prologue = `'use strict'; const { ${Object.keys(constants).join()} } = constants;`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- only our own tables reach it
  return (new Function('constants', prologue + body) as (given: object) => Result)(constants);
}
