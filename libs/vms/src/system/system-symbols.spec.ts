import { MacroNode } from '../testing/macro-node';

it("SYS.STB has the constants that the workbook's stack displays name, with V4's values", () => {
  const { exec } = new MacroNode();
  const names = ['SGN$C_MAXPGFL', 'SGN$C_NPAGEDYN', 'BUG$_MODRELNBAK', 'BUG$_NOHDJMT'];
  expect(names.map((name) => exec.symbol(name))).toEqual([0x1000, 0x6800, 0x220, 0x600]);
});
