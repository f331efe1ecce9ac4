$! @QDISK DUA0 names this node's quorum disk, from its next boot. @QDISK alone takes it away.
$ open/write commands qdisk.tmp
$ write commands "USE CURRENT"
$ write commands "SET DISK_QUORUM """, p1, """"
$ write commands "WRITE CURRENT"
$ write commands "SHOW DISK_QUORUM"
$ close commands
$ define/user_mode sys$input qdisk.tmp
$ mcr sysgen
$ delete qdisk.tmp;*
