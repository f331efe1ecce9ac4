// A write's P4 says what goes before and after its text: by a FORTRAN control character in the low
// byte, or else by a prefix and a postfix in the two high bytes.

export const NEW_LINE = '\r\n';
/** The usual P4: a line of its own. */
export const RECORD = ' '.charCodeAt(0);

export interface CarriageControl {
  readonly before: string;
  readonly after: string;
  /** The carriage returns, and whatever comes next will start a new line. */
  readonly endsLine: boolean;
}

const SINGLE_SPACE: CarriageControl = { before: NEW_LINE, after: '', endsLine: true };
const FORTRAN: Readonly<Record<string, CarriageControl>> = {
  '0': { ...SINGLE_SPACE, before: NEW_LINE + NEW_LINE },
  '1': { ...SINGLE_SPACE, before: '\f' },
  '+': { ...SINGLE_SPACE, before: '' },
  $: { ...SINGLE_SPACE, endsLine: false },
};

/** A prefix or postfix is a count of new lines or, with its top bit set, one control character. */
function expand(code: number): string {
  return code < 0x80 ? NEW_LINE.repeat(code) : String.fromCharCode(code & 0x1f);
}

export function carriageControl(control: number): CarriageControl {
  if ((control & 0xff) !== 0) return FORTRAN[String.fromCharCode(control & 0xff)] ?? SINGLE_SPACE;
  return {
    before: expand((control >>> 16) & 0xff),
    after: expand(control >>> 24),
    endsLine: false,
  };
}
