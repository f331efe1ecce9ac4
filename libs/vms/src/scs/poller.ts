// Polls: one broadcast on each path, which finds new systems, tests the paths, answers the last
// poll of every other port, and carries the SYSAP's status.
import { CIRCUIT_STATE, type Pb, textOf } from '../defs';
import { CI_BROADCAST } from '../host';
import type { Circuits } from './circuits';
import { decode } from './codec';
import type { Connections } from './connections';
import { testSilentPaths } from './loopback';
import { type Poll, POLL_REPLY, POLL_REPLY_BYTES, type PollReply } from './packets';
import { noteHeard, silentPaths } from './paths';
import { type Arrival, PATHS, type Port } from './port';
import type { Sysap } from './sysap';

/** News is sent this many times, a hurried tick apart, in case it is lost or overtakes a message. */
const TELLINGS = 2;
const TELLINGS_AT_BOOT = 6;
/** After this many polls without an answer, polls go out twice as often. */
const LATE_POLLS = 3;

export class Poller {
  constructor(
    private readonly port: Port,
    private readonly circuits: Circuits,
    private readonly connections: Connections,
    private readonly sysap: Sysap,
  ) {
    port.pdt.eagerPolls = TELLINGS_AT_BOOT;
  }

  /** Polls if there is news or it is time. Gives true if the next poll should not wait long. */
  pollIfDue(circuits: readonly Pb[]): boolean {
    const { port } = this;
    const { pdt, timing } = port;
    const status = this.sysap.status();
    const isNews = textOf(status) !== pdt.lastStatus;
    if (isNews) {
      pdt.lastStatus = textOf(status);
      pdt.eagerPolls = Math.max(pdt.eagerPolls, TELLINGS);
    }
    const isEager = pdt.eagerPolls > 0;
    const isLate = circuits.some((pb) => this.isLate(pb));
    const gapMs = isEager ? timing.hurriedMs : timing.pollMs / (isLate ? 2 : 1);
    // Ticks are not exact, and one that comes a little early must not be wasted.
    if (isNews || port.nowMs() - pdt.polledAtMs >= gapMs - timing.hurriedMs / 2) {
      this.poll(circuits, status, isEager);
      testSilentPaths(port);
      if (isEager) pdt.eagerPolls--;
    }
    return isLate || pdt.eagerPolls > 0;
  }

  receive(arrival: Arrival, poll: Poll): void {
    const pb = this.circuits.to(arrival.source, poll.from);
    if (!pb) {
      this.sysap.receiveStatus(undefined, poll.status, 0);
      return this.circuits.greet(arrival, poll.from);
    }
    if (pb.state === CIRCUIT_STATE.ENDED) return;
    noteHeard(pb, arrival.path, arrival.atMs);
    if (poll.serial <= pb.pollSerial) return;
    const reply = this.replyToUs(poll);
    pb.pollSerial = poll.serial;
    pb.stamp = poll.stamp;
    pb.stampHeardAtMs = arrival.atMs;
    if (reply) {
      if (reply.isEnded) return this.sysap.disconnectedBy(this.port.systemAt(pb));
      pb.deafPaths = reply.deafPaths & 3;
      this.circuits.confirm(pb, reply.echo, arrival.atMs);
      this.connections.sequencer.acknowledged(pb, reply.expected);
    }
    const echoMs = reply && reply.echo <= arrival.atMs ? reply.echo : 0;
    this.sysap.receiveStatus(this.connections.openOn(pb), poll.status, echoMs);
  }

  private replyToUs({ replies }: Poll): PollReply | undefined {
    const at = this.port.number * POLL_REPLY_BYTES;
    const reply = at < replies.length ? decode(POLL_REPLY, replies, at) : undefined;
    return reply?.to === this.port.incarnation ? reply : undefined;
  }

  private isLate(pb: Pb): boolean {
    const { timing } = this.port;
    const silenceMs = this.port.nowMs() - pb.confirmedAtMs;
    const isInQuestion = silenceMs > LATE_POLLS * timing.pollMs && silenceMs < timing.reconnectMs;
    return isInQuestion && pb.state !== CIRCUIT_STATE.ENDED;
  }

  private poll(circuits: readonly Pb[], status: Uint8Array, isUrgent: boolean): void {
    const { port } = this;
    const replies = new Uint8Array(((circuits.at(-1)?.port ?? -1) + 1) * POLL_REPLY_BYTES);
    for (const pb of circuits) {
      POLL_REPLY.write(
        { bytes: replies, at: pb.port * POLL_REPLY_BYTES },
        {
          to: port.systemAt(pb).incarnation,
          echo: pb.stamp,
          expected: pb.expectedSequence,
          deafPaths: silentPaths(port, pb),
          isEnded: pb.state === CIRCUIT_STATE.ENDED,
        },
      );
    }
    const stamp = (port.pdt.polledAtMs = port.nowMs());
    const type = isUrgent ? 'urgentPoll' : 'poll';
    const serial = ++port.pdt.pollSerial;
    port.send(PATHS, CI_BROADCAST, {
      type,
      from: port.incarnation,
      serial,
      stamp,
      replies,
      status,
    });
  }
}
