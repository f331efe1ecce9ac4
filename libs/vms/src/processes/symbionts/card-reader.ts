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
/** In all the decks that have not yet been read. */
const HOPPER_CARDS = 10_000;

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

  constructor(private readonly exec: Executive) {
    const { devices } = exec;
    Object.assign(devices.addUnit(devices.addController('CRA', this), 0, UCB), {
      deviceClass: DEVICE_CLASS.CARD,
      deviceType: CR11,
      characteristics: DEV.REC | DEV.SHR | DEV.AVL | DEV.IDV,
      bufferBytes: 80,
    });
  }

  finishLoading(pid: number): void {
    const deck = this.loading.get(pid);
    this.loading.delete(pid);
    if (!deck || deck.isSpoiled || this.hopper.push(deck) > 1) return;
    this.callController();
  }

  private callController(): void {
    this.exec.stateOf(queuesFacility).post(MESSAGE_TYPE.cardsReady);
  }

  private load({ frame, irp, parameters: [address, size] }: Request): void {
    const card = textOf(frame.memory.readBytes(address, size & 0xffff));
    const deck = this.loading.get(frame.pcb.pid) ?? { cards: [] };
    this.loading.set(frame.pcb.pid, deck);
    const decks = [...this.hopper, ...this.loading.values()];
    const isFull = decks.reduce((count, { cards }) => count + cards.length, 0) >= HOPPER_CARDS;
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
    const card = this.hopper.at(0)?.cards.shift();
    if (card === undefined) {
      this.hopper.shift();
      if (this.hopper.length > 0) this.callController();
      return completeRequest(this.exec, irp, SS.ENDOFFILE);
    }
    const bytes = bytesOf(card).subarray(0, size & 0xffff);
    frame.memory.writeBytes(address, bytes);
    completeRequest(this.exec, irp, SS.NORMAL, bytes.length);
  }
}

export const cardReaderFacility: Facility = {
  name: 'CRDRIVER',
  start(exec) {
    const reader = new CardReader(exec);
    exec.onRundown(({ pcb }) => reader.finishLoading(pcb.pid));
  },
};
