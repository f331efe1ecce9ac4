// One node's DECnet, and who is to act when something happens on a link. NETDRIVER and RTTDRIVER carry
// messages at fork IPL. Whatever takes time, such as making a process, is left to NETACP or REMACP.
import { LINK_STATE, NETWORK_OBJECT, type Pcb, SS, type Xwb } from '../defs';
import { type Executive, wake } from '../exec';
import { NetDriver } from './driver';
import { Links } from './links';
import { RemoteTerminals } from './remote-terminals';

const { ARRIVED, OFFERED, ENDED } = LINK_STATE;

export class Network {
  readonly links: Links;
  readonly terminals: RemoteTerminals;
  private readonly driver: NetDriver;

  constructor(private readonly exec: Executive) {
    this.links = new Links(exec, (xwb) => this.attend(xwb));
    this.terminals = new RemoteTerminals(exec, this.links);
    this.driver = new NetDriver(exec, this.links, () => this.wake(this.links.cells.acpPid));
  }

  get isUp(): boolean {
    return this.links.cells.acpPid !== 0;
  }

  /** Gives a link to the process that is to accept it. */
  offer(xwb: Xwb, server: Pcb): void {
    Object.assign(xwb, { state: OFFERED, serverPid: server.pid });
  }

  offeredTo({ pid }: Pcb): Xwb[] {
    return this.links.all().filter((xwb) => xwb.serverPid === pid && xwb.state === OFFERED);
  }

  /** An ACP takes with it all the links that it looks after, and a server those it did not accept. */
  forgetProcess(pcb: Pcb): void {
    const { links } = this;
    const { cells } = links;
    const isAcp = pcb.pid === cells.acpPid;
    const isRemoteAcp = pcb.pid === cells.remoteAcpPid;
    if (isAcp) cells.acpPid = 0;
    if (isRemoteAcp) cells.remoteAcpPid = 0;
    for (const xwb of links.all()) {
      if (isAcp || (isRemoteAcp && xwb.serverPid === pcb.pid)) links.abort(xwb, SS.THIRDPARTY);
    }
    for (const xwb of this.offeredTo(pcb)) links.release(xwb, SS.LINKEXIT);
  }

  private attend(xwb: Xwb): void {
    const { links, terminals } = this;
    if (xwb.ucb !== 0) this.driver.serve(xwb);
    else if (terminals.has(xwb)) terminals.serve(xwb);
    else if (xwb.state === ENDED) links.release(xwb, xwb.endStatus);
    else if (xwb.state === ARRIVED) {
      if (!this.wake(links.cells.acpPid)) links.release(xwb, SS.SHUT);
    } else if (xwb.object === NETWORK_OBJECT.CTERM) this.wake(xwb.serverPid);
  }

  private wake(pid: number): boolean {
    const pcb = pid === 0 ? undefined : this.exec.processes.withPid(pid);
    if (pcb) wake(this.exec, pcb);
    return pcb !== undefined;
  }
}
