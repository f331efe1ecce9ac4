// LOGINOUT's statuses, and the flags and item codes of a record in the authorization file.
import { defineMessages } from './status';
import { bitSymbols, prefixed, starlet } from './symbols';

export const LOGIN_MESSAGES = defineMessages('LOGIN', {
  FILEACC: [0xd38054, 'error accessing system authorization file'],
  NOSUCHUSER: [0xd380f4, 'no such user'],
  INVPWD: [0xd380fc, 'invalid password'],
  EXQUOTA: [0xd38104, 'maximum number of users exceeded - please try again later'],
  USEREXC: [0xd3810c, 'you are at maximum allowed processes for your user name'],
  ACNTEXC: [0xd38114, 'you are at maximum allowed processes for your account name'],
  BADHOUR: [0xd3811c, 'you are not authorized to login at this time'],
  RESTRICT: [0xd38124, 'you are not authorized to login from this source'],
  ACNTEXPIR: [0xd3812c, 'your account has expired - contact your system manager'],
  PWDEXPIR: [0xd38134, 'your password has expired - contact your system manager'],
  DISUSER: [0xd3813c, 'account is disabled'],
});
export const LOGIN = LOGIN_MESSAGES.codes;

// prettier-ignore
export const USER_FLAG_BITS = {
  DISCTLY: 0, LOCKPWD: 2, CAPTIVE: 3, DISACNT: 4, DISWELCOM: 5, PWD_EXPIRED: 9, DISREPORT: 12,
} as const;

// prettier-ignore
export const WEEKDAY_BITS = {
  MONDAY: 0, TUESDAY: 1, WEDNESDAY: 2, THURSDAY: 3, FRIDAY: 4, SATURDAY: 5, SUNDAY: 6,
} as const;

// prettier-ignore
export const UAI = {
  USERNAME: 4, UIC: 6, MEM: 7, GRP: 8, ACCOUNT: 11, OWNER: 12, DEFDEV: 13, DEFDIR: 14, LGICMD: 15,
  DEFCLI: 16, LOGFAILS: 20, PWD_LENGTH: 24, EXPIRATION: 25, PWD_LIFETIME: 26, PWD_DATE: 27,
  LASTLOGIN_I: 29, LASTLOGIN_N: 30, PRIV: 31, DEF_PRIV: 32, FLAGS: 35, PRIMEDAYS: 46, PRI: 47,
  MAXJOBS: 49, MAXACCTJOBS: 50, MAXDETACH: 51, PRCCNT: 52, BIOLM: 53, DIOLM: 54, TQCNT: 55,
  ASTLM: 56, ENQLM: 57, FILLM: 58, WSQUOTA: 60, DFWSCNT: 61, WSEXTENT: 62, PGFLQUOTA: 63,
  CPUTIM: 64, BYTLM: 65,
} as const;

export const AUTHORIZATION_MODULES = [
  starlet('LGI', prefixed('LGI$_', LOGIN)),
  starlet('UAI', prefixed('UAI$_', UAI), bitSymbols('UAI', { ...USER_FLAG_BITS, ...WEEKDAY_BITS })),
];
