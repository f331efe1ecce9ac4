import { MacroNode } from '../../testing/macro-node';

const program = (...calls: string[]): string => `
        ${calls.map((call) => `${call}\nSTATUS`).join('\n')}
        MOVL #1,R0
        RET
ID:     .LONG ^X80010001,1
BEFORE: .LONG 0
BATCH:  .ASCID /batch/
NOBODY: .ASCID /NOBODY/`;

describe('a rights list', () => {
  const node = new MacroNode();
  const shownBy = (command: string): string[] => {
    const lines = node.command(command);
    return lines.slice(lines.indexOf('Process rights identifiers:') + 1);
  };

  it('is changed by $GRANTID and $REVOKID, outlasts the image, and passes to a subprocess', () => {
    const [grant, revoke] = ['$GRANTID_S ID=ID', '$REVOKID_S ID=ID,PRVATR=BEFORE'];
    const byName = ['$GRANTID_S NAME=BATCH', '$GRANTID_S NAME=NOBODY'];
    // SS$_WASCLR is SS$_NORMAL.
    expect(node.run(program(grant, revoke, 'SAY <!UL>,BEFORE', revoke, grant, ...byName))).toEqual([
      'NORMAL',
      'WASSET',
      '1',
      'WASSET',
      'NORMAL',
      'NORMAL',
      'NORMAL',
      'NOSUCHID',
    ]);
    expect(shownBy('SHOW PROCESS/PRIVILEGES')).toEqual([' %X80010001', ' BATCH']);
    expect(shownBy('SPAWN/NOLOG SHOW PROCESS/PRIVILEGES')).toEqual([' %X80010001', ' BATCH']);
  });

  it('has room for seven', () => {
    const grants = Array.from({ length: 8 }, () => 'INCL ID\n$GRANTID_S ID=ID');
    expect(new MacroNode().run(program(...grants)).slice(-2)).toEqual(['NORMAL', 'RIGHTSFULL']);
  });

  it('takes CMKRNL to change', () => {
    const student = new MacroNode({ username: 'STUDENT' });
    expect(student.run(program('$GRANTID_S ID=ID'))).toEqual(['NOPRIV']);
  });
});
