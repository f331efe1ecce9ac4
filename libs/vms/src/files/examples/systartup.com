$! SYSTARTUP.COM, the site's own commands, which a node obeys near the end of each boot. It runs as
$! SYSTEM, writes on OPA0, and has 10 seconds before logins are enabled without it.
$!
$! Each node has its own in SYS$SPECIFIC:[SYSMGR]. One in [SYSTEM] takes the place of them all:
$!
$!   $ COPY SYS$EXAMPLES:SYSTARTUP.COM SYS$MANAGER:
$!
$! Add your commands at the end. For example:
$!
$!   $ define/system site$home sys$sysroot:[system]
$!   $ if f$getsyi("NODENAME") .eqs. "ALPHA" then set logins/interactive=32
$!   $ write sys$output "Site startup is complete"
$ set noon
