// $GETSYI: this node's hardware, SYSGEN parameters and view of the cluster, and what it knows of the
// other members. Nothing is asked of another node, so every request completes at once.
import { Ipr, PAGE_BYTES } from '@vaxcluster/vax';
import { ciPortOf, type ClusterStatus, cnxmanFacility, type MemberStatus } from '../cnxman';
import {
  nameOf,
  PARAMETER_CELLS,
  SS,
  SYI_LOCAL,
  SYI_MEMBER,
  SYI_PARAMETERS,
  type SystemParameters,
  upcase,
  VMS_VERSION,
  VmsError,
} from '../defs';
import {
  answerItemList,
  type Executive,
  type Facility,
  type Frame,
  itemTable,
  type ItemValue,
  kernelService,
} from '../exec';

const WILDCARD = 0xffff;
const ARCH_TYPE_VAX = 1;

interface Node {
  readonly exec: Executive;
  readonly cluster: ClusterStatus;
}

const LOCAL_READERS: Record<keyof typeof SYI_LOCAL, (node: Node) => ItemValue> = {
  ARCH_NAME: () => 'VAX',
  ARCH_TYPE: () => ARCH_TYPE_VAX,
  BOOTTIME: ({ exec }) => exec.timers.bootTime,
  CLUSTER_NODES: ({ cluster }) => cluster.members.length,
  CLUSTER_QUORUM: ({ cluster }) => cluster.quorum,
  CLUSTER_VOTES: ({ cluster }) => cluster.votes,
  CPU: ({ exec }) => exec.cpu.readIpr(Ipr.SID) >>> 24,
  HW_NAME: ({ exec }) => `VAX-11/${exec.parameters.MODEL}`,
  MEMSIZE: ({ exec }) => exec.parameters.PHYSICALPAGES,
  PAGE_SIZE: () => PAGE_BYTES,
  SCS_EXISTS: ({ exec }) => Number(exec.host.ci !== undefined),
  SID: ({ exec }) => exec.cpu.readIpr(Ipr.SID),
  VERSION: () => VMS_VERSION.padEnd(8),
};

/** Another member told its model when the circuit to it was opened. */
function modelOf({ name, port }: MemberStatus, exec: Executive): number {
  const ownPort = ciPortOf(exec);
  const pb = name === exec.parameters.SCSNODE ? undefined : ownPort?.pathBlock(port ?? 0);
  return (pb && ownPort?.systemAt(pb).model) ?? exec.parameters.MODEL;
}

/** Every node of a cluster runs the same system image. */
const MEMBER_READERS: Record<
  keyof typeof SYI_MEMBER,
  (node: MemberStatus & { model: number }) => ItemValue
> = {
  CLUSTER_MEMBER: ({ csid }) => Number(csid !== 0),
  NODENAME: ({ name }) => name,
  NODE_CSID: ({ csid }) => csid,
  NODE_HWTYPE: ({ model }) => `V${model}`,
  NODE_SWTYPE: () => 'VMS ',
  NODE_SWVERS: () => VMS_VERSION,
  NODE_SYSTEMID: ({ systemId }) => BigInt(systemId),
  NODE_VOTES: ({ votes }) => votes,
};

const LOCAL_ITEMS = itemTable(SYI_LOCAL, LOCAL_READERS);
const MEMBER_ITEMS = itemTable(SYI_MEMBER, MEMBER_READERS);

function parameterItem({ parameters }: Executive, code: number): ItemValue | undefined {
  const name = nameOf(SYI_PARAMETERS, code) ?? '';
  if (!Object.hasOwn(PARAMETER_CELLS.fields, name)) return undefined;
  return parameters[name as keyof SystemParameters & keyof typeof PARAMETER_CELLS.fields];
}

function localMember({ exec, cluster }: Node): MemberStatus {
  const { SCSNODE: name, SCSSYSTEMID: systemId, VOTES: votes } = exec.parameters;
  return { name, systemId, votes, csid: cluster.localCsid, status: 'MEMBER' };
}

/** A CSID of -1 starts a scan of the members, and then holds the slot that the scan has reached. */
function findMember(frame: Frame, node: Node): MemberStatus {
  const [, csidAddress, nameDescriptor] = frame.arguments();
  const { memory } = frame;
  const members = node.cluster.members.length > 0 ? node.cluster.members : [localMember(node)];
  const csid = csidAddress === 0 ? 0 : memory.readLong(csidAddress);
  if (csid >>> 16 === WILDCARD) {
    const next = members.find((member) => (member.csid & 0xffff) >= ((csid + 1) & 0xffff));
    if (!next) throw new VmsError(SS.NOMORENODE);
    memory.writeWord(csidAddress, next.csid);
    return next;
  }
  if (csid === 0 && nameDescriptor === 0) return localMember(node);
  const name = csid === 0 ? upcase(memory.readString(nameDescriptor)) : undefined;
  const member = members.find((candidate) =>
    csid === 0 ? candidate.name === name : candidate.csid === csid,
  );
  if (!member) throw new VmsError(SS.NOSUCHNODE);
  return member;
}

function getInformation(frame: Frame): number {
  const { exec } = frame;
  const node = { exec, cluster: exec.stateOf(cnxmanFacility).status() };
  const member = findMember(frame, node);
  const isLocal = member.csid === node.cluster.localCsid;
  return answerItemList(frame, (code) => {
    const value = MEMBER_ITEMS.get(code)?.({ ...member, model: modelOf(member, exec) });
    return (
      value ?? (isLocal ? (LOCAL_ITEMS.get(code)?.(node) ?? parameterItem(exec, code)) : undefined)
    );
  });
}

export const getsyiFacility: Facility = {
  name: 'GETSYI',
  routines: { EXE$GETSYI: kernelService(7, getInformation) },
  waitingServices: { GETSYIW: { service: 'GETSYI', statusBlockArgument: 4 } },
};
