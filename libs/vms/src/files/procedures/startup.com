$! STARTUP.COM, which the STARTUP process obeys at each boot. Logins are enabled when it ends.
$! It belongs to the release. A site's own commands go in SYS$MANAGER:SYSTARTUP.COM. A node that
$! finds none makes itself one, from the model in SYS$EXAMPLES.
$!
$! With the SYSGEN parameter STARTUP_P1 "MIN" it does the least that it can, and with
$! STARTUP_P2 "YES" it shows each command. @SYS$SYSTEM:STARTUP OPCOM starts just that process.
$ if p1 .nes. "" then goto one_process
$ set noon
$ if f$getsyi("STARTUP_P2") then set verify
$ define/system/executive_mode/nolog sys$examples sys$sysroot:[examples]
$ if f$getsyi("STARTUP_P1") .eqs. "MIN" then exit 1
$!
$ mcr sysgen autoconfigure all
$ mcr startproc errfmt,opcom,job_control,netacp
$ install add sys$system:sysgen/open/header_resident
$!
$ if f$search("sys$manager:systartup.com") .eqs. "" then goto first_boot
$ @sys$manager:systartup
$ if .not. $status then write sys$output "%STARTUP-W-SITE, SYSTARTUP.COM ended with an error"
$ goto done
$first_boot:
$ if f$parse("sys$specific:[sysmgr]") .eqs. "" then create/directory sys$specific:[sysmgr]
$ copy sys$examples:systartup.com sys$specific:[sysmgr]
$done:
$ write sys$output f$fao("  !12AS job terminated at !%D", "SYSTEM", 0)
$ exit 1
$!
$one_process:
$ mcr startproc 'p1'
