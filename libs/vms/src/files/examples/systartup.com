$! A model for SYS$MANAGER:SYSTARTUP.COM, which every node obeys near the end of each boot:
$!
$!   $ COPY SYS$EXAMPLES:SYSTARTUP.COM SYS$MANAGER:
$!
$! It runs as SYSTEM, writes on OPA0, and has 10 seconds before logins are enabled without it.
$ set noon
$ node = f$getsyi("NODENAME")
$ define/system/nolog site$home sys$sysroot:[system]
$ if node .eqs. "ALPHA" then set logins/interactive=32
$ write sys$output "Site startup of ", node, " is complete"
