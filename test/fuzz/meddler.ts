// Spoils messages on the CI after the checksum's reach, as a faulty peer would send them.
import { decodePacket } from '../../libs/vms/src/cnxman';
import { PACKET, SCS_KIND, seal, splitMessages, unseal } from '../../libs/vms/src/scs';
import { Subject } from './subject';

/** Uses DECnet's file access, tasks and remote terminals, and the cluster's broadcasts. */
export const CONVERSATIONS = {
  'file access': `$ COPY WORDS.TXT BETA::FAR.TXT
$ DIRECTORY/FULL BETA::FAR.TXT
$ TYPE BETA::FAR.TXT
$ OPEN/READ/WRITE FAR BETA::FAR.TXT
$ READ FAR LINE
$ WRITE/UPDATE FAR "one"
$ CLOSE FAR
$ DELETE BETA::FAR.TXT;*`,
  'a task': '$ TYPE BETA"STUDENT STUDENT"::"TASK=HELLO"',
  'a remote terminal': '$ DEFINE/USER SYS$INPUT TT:\n$ SET HOST BETA',
  broadcasts: '$ REPLY/ENABLE\n$ REPLY/ALL/BELL "one"\n$ REQUEST/TO=CENTRAL "one"',
};

export type Wound = readonly [place: number, stored: Iterable<number>];

export class Meddler {
  readonly subject = new Subject(['ALPHA', 'BETA']);
  /** Of the latest conversation. */
  messageCount = 0;
  private wounds = new Map<number, Wound>();

  constructor() {
    this.subject.save('WORDS.TXT', 'one\ntwo\n');
    this.subject.save('STUDENT/HELLO.COM', '$ OPEN/WRITE NET SYS$NET\n$ WRITE NET "one"\n');
    for (const name of ['ALPHA', 'BETA']) {
      const node = this.subject.cluster.node(name);
      const receive = node.receivePacket.bind(node);
      node.receivePacket = (path, port, bytes) => receive(path, port, this.meddledWith(bytes));
    }
  }

  /** `wounds` are by the number of the message that each falls on. */
  converse(procedure: string, wounds: readonly (readonly [number, Wound])[] = []): string {
    [this.messageCount, this.wounds] = [0, new Map(wounds)];
    const typeAhead = 'STUDENT\rSTUDENT\rWRITE SYS$OUTPUT "one"\rLOGOUT\r';
    return this.subject.endure(procedure, {
      typeAhead: /SET HOST/.test(procedure) ? typeAhead : '',
    });
  }

  private meddledWith(bytes: Uint8Array): Uint8Array {
    const packet = unseal(PACKET, bytes.slice());
    if (packet.type !== 'sequenced' || packet.kind !== SCS_KIND.MESSAGES) return bytes;
    const { messages } = decodePacket(bytes)!;
    splitMessages(packet.data).forEach((message, index) => {
      if (!['network', 'server'].includes(messages[index].facility)) return;
      const [place, stored] = this.wounds.get(this.messageCount++) ?? [0, []];
      const body = message.subarray(1);
      body.set([...stored].slice(0, body.length - (place % body.length)), place % body.length);
    });
    return seal(PACKET, packet);
  }
}
