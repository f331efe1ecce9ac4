// What the console knows of the cluster, all of it from the services' own reports. Nothing here is
// stored, so a console that restarts learns it afresh and the cluster never notices.
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Path } from '@vaxcluster/ci';
import {
  Messenger,
  type NodeIdentity,
  type NodeReport,
  type PathReport,
  type PowerReport,
} from '@vaxcluster/service';
import { InputError, LineSplitter, noSuchNode } from '@vaxcluster/sim';
import type { OutputKind } from '@vaxcluster/vms';
import { Subject } from 'rxjs';
import { NodeLink, SILENCE_MS } from './node-link';
import { OperatorLog } from './operator-log';
import type { TerminalListener } from './remote-terminal';

export interface ConsoleOutput {
  readonly node: string;
  readonly bytes: Uint8Array;
  readonly kind: OutputKind;
}

@Injectable()
export class ClusterMonitor implements OnModuleDestroy {
  /** What each node prints on OPA0, as it comes. */
  readonly consoleOutput = new Subject<ConsoleOutput>();
  private readonly linksByPort = new Map<number, NodeLink>();
  private readonly paths = new Map<Path, { report: PathReport; heardMs: number }>();
  private isClosed = false;

  constructor(
    @Inject(Messenger) private readonly messenger: Messenger,
    @Inject(OperatorLog) private readonly log: OperatorLog,
  ) {}

  onModuleDestroy(): void {
    this.isClosed = true;
    for (const link of this.links) link.end();
  }

  /** In order of port. */
  get links(): NodeLink[] {
    return [...this.linksByPort.values()].sort(
      (one, other) => one.identity.port - other.identity.port,
    );
  }

  /** Throws an `InputError` if no such node has been heard of. */
  link(name: string): NodeLink {
    const named = this.links.filter(({ identity }) => identity.name === name);
    const link = named.find(({ acceptsLogins }) => acceptsLogins) ?? named.at(0);
    if (link) return link;
    throw new InputError(
      noSuchNode(
        name,
        this.links.map(({ identity }) => identity.name),
      ),
    );
  }

  /** Undefined while that path's ci-bus is silent. */
  path(path: Path): PathReport | undefined {
    const heard = this.paths.get(path);
    return heard && performance.now() - heard.heardMs <= SILENCE_MS ? heard.report : undefined;
  }

  hearNode(report: NodeReport): void {
    this.linkTo(report.node)?.hear(report);
  }

  hearPower(report: PowerReport): void {
    this.linkTo(report.node)?.hearPower(report);
  }

  hearPath(report: PathReport): void {
    this.paths.set(report.path, { report, heardMs: performance.now() });
  }

  /** A later life on a port ends the one before. Undefined for late news of an earlier life. */
  private linkTo(identity: NodeIdentity): NodeLink | undefined {
    if (this.isClosed) return undefined;
    const known = this.linksByPort.get(identity.port);
    if (known?.identity.startedMs === identity.startedMs) return known;
    const isEarlier = known && identity.startedMs < known.identity.startedMs;
    if (isEarlier && known.isUp && known.state !== 'unreachable') return undefined;

    known?.end();
    const link = new NodeLink(identity, this.messenger, this.consoleListener(identity.name));
    this.linksByPort.set(identity.port, link);
    return link;
  }

  private consoleListener(node: string): TerminalListener {
    let printedMs = 0;
    const lines = new LineSplitter((line) => this.log.add(node, printedMs, line));
    return {
      onOutput: (bytes, kind, timeMs) => {
        printedMs = Math.max(printedMs, timeMs);
        lines.push(bytes);
        this.consoleOutput.next({ node, bytes, kind });
      },
      onEnd: () => lines.flush(),
    };
  }
}
