$! STARTUP.COM, which the STARTUP process obeys at each boot. Logins are enabled when it ends.
$! It belongs to the release. A site's own commands go in SYS$MANAGER:SYSTARTUP.COM.
$!
$! With the SYSGEN parameter STARTUP_P1 "MIN" it does the least that it can, and with
$! STARTUP_P2 "YES" it shows each command.
$ set noon
$ if f$getsyi("STARTUP_P2") then set verify
$ define/system/executive_mode/nolog sys$examples sys$sysroot:[examples]
$ if f$edit(f$getsyi("STARTUP_P1"), "TRIM") .eqs. "MIN" then exit 1
$!
$ if f$search("sys$manager:systartup.com") .eqs. "" then exit 1
$ @sys$manager:systartup
$ if .not. $status then write sys$output "%STARTUP-W-SITE, SYSTARTUP.COM ended with an error"
$ exit 1
