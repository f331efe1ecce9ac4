// Counts of what a run exercised, so that one that proved nothing shows.

export type Totals = Record<string, number>;

export function count(totals: Totals, name: string, amount = 1): void {
  totals[name] = (totals[name] ?? 0) + amount;
}

export function addTotals(totals: Totals, more: Totals): void {
  for (const [name, amount] of Object.entries(more)) count(totals, name, amount);
}
