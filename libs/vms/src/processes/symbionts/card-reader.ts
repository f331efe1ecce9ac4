// The card reader CRA0. Writing to it is how a deck gets into its hopper: `COPY DECK.TXT CRA0:`. When
// the writer's image exits the deck is whole, and the driver tells the job controller, which creates an
// input symbiont to read it. Each read gives one card, and the end of a deck is an end-of-file.
import { bytesOf, DEVICE_CLASS, PRV, SS, textOf, UCB, VmsError } from '../../defs';
import {
  completeRequest,
  DEV,
  type Driver,
  type Executive,
  type Facility,
  type Request,
} from '../../exec';
import { MESSAGE_TYPE, queuesFacility } from '../../queues';

export const CARD_READER = 'CRA0:';
const CR11 = 1;
const MAX_CARD_LENGTH = 255;
const MAX_DECK_CARDS = 10_000;
/** Each has a process to read it. */
const MAX_DECKS = 8;

interface Deck {
  readonly cards: string[];
  /** A card did not fit, so none of the deck is read. */
  isSpoiled?: boolean;
}

class CardReader implements Driver {
  readonly name = 'CRDRIVER';
  readonly functions: Driver['functions'] = {
    WRITEVBLK: (request) => this.load(request),
    READVBLK: (request) => this.read(request),
  };
  /** By the PID of the process that is writing each, so that two users' cards are never shuffled. */
  private readonly loading = new Map<number, Deck>();
  private readonly hopper: Deck[] = [];
  /** Likewise by reader. A process's first read takes the deck at the bottom of the hopper. */
  private readonly reading = new Map<number, Deck | undefined>();

  constructor(private readonly exec: Executive) {
    const { devices } = exec;
    Object.assign(devices.addUnit(devices.addController('CRA', this), 0, UCB), {
      deviceClass: DEVICE_CLASS.CARD,
      deviceType: CR11,
      characteristics: DEV.REC | DEV.SHR | DEV.AVL | DEV.IDV,
      bufferBytes: 80,
    });
  }

  /** The rest of a deck that the process was reading is thrown away. */
  runDown(pid: number): void {
    const deck = this.loading.get(pid);
    this.loading.delete(pid);
    this.reading.delete(pid);
    if (!deck || deck.isSpoiled) return;
    this.hopper.push(deck);
    this.exec.stateOf(queuesFacility).post(MESSAGE_TYPE.cardsReady);
  }

  private load({ frame, irp, parameters: [address, size] }: Request): void {
    const card = textOf(frame.memory.readBytes(address, size & 0xffff));
    const deck = this.loading.get(frame.pcb.pid) ?? { cards: [] };
    this.loading.set(frame.pcb.pid, deck);
    const waitingCount = this.hopper.length + this.reading.size;
    const isFull = deck.cards.length >= MAX_DECK_CARDS || waitingCount >= MAX_DECKS;
    if (isFull || card.length > MAX_CARD_LENGTH) {
      deck.isSpoiled = true;
      throw new VmsError(isFull ? SS.DEVICEFULL : SS.IVBUFLEN);
    }
    deck.cards.push(card);
    completeRequest(this.exec, irp, SS.NORMAL, card.length);
  }

  /** Decks hold passwords, so reading takes privilege. */
  private read({ frame, irp, parameters: [address, size] }: Request): void {
    if (!frame.hasPrivilege(PRV.SYSPRV)) throw new VmsError(SS.NOPRIV);
    frame.memory.requireWritable(address, size & 0xffff);
    const { pid } = frame.pcb;
    if (!this.reading.has(pid)) this.reading.set(pid, this.hopper.shift());
    const card = this.reading.get(pid)?.cards.shift();
    if (card === undefined) return completeRequest(this.exec, irp, SS.ENDOFFILE);
    const bytes = bytesOf(card).subarray(0, size & 0xffff);
    frame.memory.writeBytes(address, bytes);
    completeRequest(this.exec, irp, SS.NORMAL, bytes.length);
  }
}

export const cardReaderFacility: Facility = {
  name: 'CRDRIVER',
  start(exec) {
    const reader = new CardReader(exec);
    exec.onRundown(({ pcb }) => reader.runDown(pcb.pid));
  },
};
