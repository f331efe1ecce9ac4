// SHOW NETWORK: the nodes that DECnet can reach from this one, and the logical links to them.
import type { Command } from '../../cli';
import { cnxmanFacility } from '../../cnxman';
import { LINK_STATE, nameOf, NETWORK_OBJECT, UCB, type Xwb } from '../../defs';
import { type Executive, fao } from '../../exec';
import { netFacility } from '../../net';
import { display, OUTPUT_QUALIFIER } from '../file-access';

/** A DECnet address is an area and a number, which SCSSYSTEMID packs into one word. */
const addressOf = (systemId: number): string => `${systemId >> 10}.${systemId & 0x3ff}`;

function linkLine(exec: Executive, xwb: Xwb): string {
  const pid = xwb.ucb === 0 ? xwb.serverPid : UCB.at(exec.memory, xwb.ucb).ownerPid;
  const pcb = exec.processes.withPid(pid);
  return fao(
    '  !5UW  !8AS !XL  !15AF  !12AF  !10AS  !AS',
    ...[xwb.number, xwb.node, pcb?.extendedPid ?? 0, pcb?.name ?? '', xwb.caller],
    nameOf(LINK_STATE, xwb.state) ?? '',
    xwb.task || (nameOf(NETWORK_OBJECT, xwb.object) ?? `${xwb.object}`),
  );
}

function describe(exec: Executive): string[] {
  const { links, isUp } = exec.stateOf(netFacility);
  if (!isUp) return ['%SHOW-I-NONET, network unavailable'];
  const { SCSNODE, SCSSYSTEMID } = exec.parameters;
  const all = links.all();
  const line = (name: string, systemId: number, hops: number): string => {
    const count = all.filter(
      ({ csid, state }) => state !== LINK_STATE.WANTED && csid === links.circuits.find(name),
    ).length;
    const node = `${addressOf(systemId).padStart(7)} ${name}`;
    const way = hops === 0 ? '(Local)' : 'CI-0';
    return fao('  !16AS !5UL !6UL !6UL    !8AS ->  !AS', node, count, hops, hops, way, node);
  };
  const { members } = exec.stateOf(cnxmanFacility).status();
  const others = members.filter(({ name, status }) => name !== SCSNODE && status === 'MEMBER');
  const heading = '   Link  Node     PID       Process          Caller        State       Object';
  return [
    fao(
      'VAX/VMS Network status for local node  !AS !AS on !%D',
      addressOf(SCSSYSTEMID),
      SCSNODE,
      exec.timers.now,
    ),
    '',
    '       Node        Links   Cost   Hops    Next Hop to Node',
    '',
    line(SCSNODE, SCSSYSTEMID, 0),
    ...others
      .sort((a, b) => a.systemId - b.systemId)
      .map(({ name, systemId }) => line(name, systemId, 1)),
    '',
    fao('                 Total of !UL node!%S.', others.length + 1),
    ...(all.length > 0 ? ['', heading, '', ...all.map((xwb) => linkLine(exec, xwb))] : []),
  ];
}

export const showNetwork: Command = {
  name: 'SHOW NETWORK',
  help: "Lists the nodes that DECnet can reach, and this node's logical links.",
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  run: (frame, command) => display(frame, 'SHOW', command.value('OUTPUT'), describe(frame.exec)),
};
