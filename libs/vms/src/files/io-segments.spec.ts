import { MacroNode } from '../testing/macro-node';

const node = new MacroNode({ parameters: { PIOPAGES: 10, IMGIOCNT: 10, CLISYMTBL: 10 } });

it('PIOPAGES bounds the files that DCL has open', () => {
  const open = (number: number): string => node.command(`OPEN F${number} NL:`).join();
  for (let number = 0; number < 20; number++) expect(open(number)).toBe('');
  expect(open(20)).toMatch(/RMS-F-DME/);
  node.command('CLOSE F0');
  expect(open(20)).toBe('');
  for (let number = 1; number <= 20; number++) node.command(`CLOSE F${number}`);
});

it('IMGIOCNT bounds the files that an image has open', () => {
  expect(
    node.run(`MNEGL #1,R2
10$:    INCL R2
        CLRW FILE+FAB$W_IFI
        $OPEN FAB=FILE
        BLBS R0,10$
        STATUS
        SAY <!UL>,R2
        MOVL #1,R0
        RET
        .ALIGN LONG
FILE:   $FAB FNM=<NL:>`),
  ).toEqual(['DME', '20']);
});

it("CLISYMTBL bounds DCL's symbols, local and global together", () => {
  const define = (assignment: string): string =>
    node.command(`${assignment} F$FAO("!3000*x")`).join();
  expect(define('A =')).toBe('');
  expect(define('B ==')).toMatch(/SYMOVF/);
  node.command('DELETE/SYMBOL A');
  expect(define('B ==')).toBe('');
});
