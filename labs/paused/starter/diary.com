$! Writes a line to DIARY.TXT every second, until Ctrl/Y. /SHARE puts each line on the disk at once.
$ on control_y then goto finish
$ open/write/share diary diary.txt
$ next:
$   line = f$getsyi("NODENAME") + " wrote at " + f$time()
$   write diary line
$   write sys$output line
$   wait 00:00:01
$   goto next
$ finish:
$ close diary
