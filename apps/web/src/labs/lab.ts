// What the page uses of /api/labs, and what a lab's text can do to the rest of the page.
import type { Inflict } from '../server/use-faults';
import type { Panes } from '../terminals/use-panes';

export interface LabSummary {
  readonly name: string;
  readonly track: string;
  readonly title: string;
  readonly goal: string;
  readonly file: string;
}

export interface Lab extends LabSummary {
  readonly html: string;
  readonly starter: string;
  readonly solution: string;
  readonly saved?: string;
}

export interface Verdict {
  readonly passed: boolean;
  readonly problem?: string;
  readonly detail?: string;
  readonly transcript?: readonly string[];
}

export interface Hands {
  readonly type: Panes['type'];
  readonly inflict: Inflict;
}

export const labPath = (name: string): string => `api/labs/${encodeURIComponent(name)}`;
