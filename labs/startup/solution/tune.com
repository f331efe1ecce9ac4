$! A shorter time slice, from now on, and fewer process slots from the next boot.
$ mcr sysgen
SET QUANTUM 10
WRITE ACTIVE
USE CURRENT
SET QUANTUM 10
SET MAXPROCESSCNT 64
WRITE CURRENT
EXIT
