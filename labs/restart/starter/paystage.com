$! One stage of the payroll, named by P1. It has no effect unless it gets to its end.
$ node = f$getsyi("NODENAME")
$ request "''p1' has begun on ''node'"
$ wait 00:00:30
$ if f$search("payroll.dat") .eqs. "" then create payroll.dat
$ open/append done payroll.dat
$ write done p1, " done on ", node
$ close done
