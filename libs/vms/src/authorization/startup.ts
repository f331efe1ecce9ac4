// What DCL does before a job's own commands: it runs the system's login procedure, then the user's.
import type { Frame } from '../exec';
import { hasFlag, type User, USER_FLAG } from './users';

export interface Startup {
  readonly commands: readonly string[];
  /** The process logs out rather than prompt for a command. */
  readonly isCaptive: boolean;
}

const ifThere = (file: string): string => `IF F$SEARCH("${file}") .NES. "" THEN @${file}`;

/** `procedure` stands in for the user's own, and '' means none. A captive user has no such choice. */
export function startupOf({ exec }: Frame, user: User, procedure?: string): Startup {
  const isCaptive = hasFlag(user, USER_FLAG.CAPTIVE);
  const system = exec.logicalNames.find('SYS$SYLOGIN', ['system'])?.entry.translation;
  const own = (isCaptive ? undefined : procedure) ?? (user.loginProcedure || undefined);
  const commands = [
    isCaptive || hasFlag(user, USER_FLAG.DISCTLY) ? 'SET NOCONTROL=Y' : '',
    system ? `@${system}` : ifThere('SYS$MANAGER:SYLOGIN.COM'),
    own === undefined || own === 'LOGIN' ? ifThere('SYS$LOGIN:LOGIN.COM') : own && `@${own}`,
  ];
  return { commands: commands.filter((command) => command !== ''), isCaptive };
}
