// The network connect block, which says what a link is to lead to: NODE"user password"::"TASK=NAME".
// The one that a server finds in SYS$NET has the number of the link that is offered to it, after a slash.
import { NETWORK_OBJECT, SS, upcase, VmsError, type Xwb } from '../defs';
import { type Executive, MAX_TRANSLATIONS } from '../exec';
import { MAX_ACCESS_CONTROL_LENGTH, TASK_NAME } from './packets';

const CONNECT_BLOCK = /^_?([\w$]{1,15})(?:"([^"]*)")?::"?(\w+)=([^/"]*)(?:\/(\d*)[^]*|"?\s*)$/;
const OBJECT_NUMBERS: Readonly<Record<string, number | undefined>> = NETWORK_OBJECT;

export interface ConnectBlock {
  readonly node: string;
  readonly accessControl: string | undefined;
  readonly object: number;
  readonly task: string;
  /** 0 asks for a new link. */
  readonly linkNumber: number;
}

/** Throws SS$_IVDEVNAM or SS$_NOSUCHOBJ. */
export function parseConnectBlock(text: string): ConnectBlock {
  const [, node, accessControl, objectName, task, linkNumber]: (string | undefined)[] =
    CONNECT_BLOCK.exec(text) ?? [];
  const isWellFormed = node && objectName && task !== undefined && TASK_NAME.test(task);
  if (!isWellFormed || (accessControl?.length ?? 0) > MAX_ACCESS_CONTROL_LENGTH)
    throw new VmsError(SS.IVDEVNAM);
  const object = OBJECT_NUMBERS[upcase(objectName)] ?? Number(objectName);
  if (!(object <= 0xff)) throw new VmsError(SS.NOSUCHOBJ);
  const names = { node: upcase(node), task: upcase(task) };
  return { ...names, accessControl, object, linkNumber: Number(linkNumber ?? 0) };
}

/** The translation of SYS$NET. */
export const offerOf = ({ node, caller, number }: Xwb): string =>
  `${node}::"0=${caller}/${number}"`;

/** The connect block that a device name or a logical name stands for, if it does. */
export function connectBlockFor({ logicalNames }: Executive, name: string): string | undefined {
  let text = name;
  for (let steps = 0; steps < MAX_TRANSLATIONS && !text.startsWith('_'); steps++) {
    const [, logicalName, rest = ''] = /^([\w$]+)(?:::([^]*)|:?\s*)$/.exec(text) ?? [];
    const translation = logicalName && logicalNames.translate(upcase(logicalName));
    if (!translation || (rest && !translation.endsWith('::'))) break;
    text = translation + rest;
  }
  return text.includes('::') ? text : undefined;
}
