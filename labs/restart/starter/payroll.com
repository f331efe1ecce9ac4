$! The payroll, in three stages, of which none may be done twice.
$ if $restart .and. f$type(batch$restart) .nes. "" then goto 'batch$restart'
$ hours:
$   @paystage HOURS
$   set restart_value=hours
$ cheques:
$   @paystage CHEQUES
$   set restart_value=cheques
$ ledger:
$   @paystage LEDGER
$   set restart_value=ledger
$ finish:
