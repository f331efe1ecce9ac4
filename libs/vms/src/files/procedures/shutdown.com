$! SHUTDOWN.COM, an orderly shutdown of this node. It asks for each parameter that is not given:
$!
$!   P1  minutes until the shutdown       P5  when the node will be back
$!   P2  the reason                       P6  whether to reboot at once
$!   P3  whether to spin down the disks   P7  REMOVE_NODE, CLUSTER_SHUTDOWN, REBOOT_CHECK or NONE
$!   P4  whether to obey SYS$MANAGER:SYSHUTDWN.COM
$ set noon
$ say = "write sys$output"
$ node = f$getsyi("NODENAME")
$ limit = f$getsyi("IJOBLIM")
$ needed = "CMKRNL,OPER,SYSLCK,SYSPRV,WORLD"
$ privileges = f$setprv(needed)
$ if .not. f$privilege(needed)
$ then
$   say "%SHUTDOWN-F-NOPRIV, a shutdown needs the privileges ", needed
$   privileges = f$setprv(privileges)
$   exit %X10000024
$ endif
$ on control_y then goto cancelled
$ say ""
$ say "	SHUTDOWN -- Perform an Orderly System Shutdown"
$ say ""
$!
$minutes:
$ question = "1|How many minutes until final shutdown|0"
$ gosub ask
$ if answer .eqs. "MINIMUM" then answer = "0"
$ minutes = f$integer(answer)
$ if f$type(answer) .nes. "INTEGER" .or. minutes .lt. 0 .or. minutes .gt. 1440
$ then
$   say "%SHUTDOWN-E-MINUTES, give a whole number of minutes, from 0 to 1440"
$   if p1 .nes. "" then goto cancelled
$   goto minutes
$ endif
$ question = "2|Reason for shutdown|Standalone"
$ gosub ask
$ reason = answer
$ question = "3|Do you want to spin down the disk volumes|NO"
$ gosub ask
$ spin_down = answer
$ question = "4|Do you want to invoke the site-specific shutdown procedure|YES"
$ gosub ask
$ site = answer
$ question = "6|Should an automatic system reboot be performed|NO"
$ gosub ask
$ reboot = answer
$ question = "5|When will the system be rebooted|later"
$ if reboot then question = "5|When will the system be rebooted|shortly via automatic reboot"
$ gosub ask
$ back = answer
$ if p7 .eqs. "" .and. f$mode() .eqs. "INTERACTIVE"
$ then
$   say "Shutdown options (enter as a comma-separated list):"
$   say " REMOVE_NODE         Remaining nodes in the cluster should adjust quorum"
$   say " CLUSTER_SHUTDOWN    Entire cluster is shutting down"
$   say " REBOOT_CHECK        Check that the current parameters can boot"
$   say ""
$ endif
$options:
$ question = "7|Shutdown options|NONE"
$ gosub ask
$ options = f$edit(answer, "COLLAPSE,UPCASE")
$ remove_node = 0
$ cluster_shutdown = 0
$ reboot_check = 0
$ index = 0
$option:
$ word = f$element(index, ",", options)
$ if word .eqs. "," then goto check
$ index = index + 1
$ size = f$length(word)
$ if word .eqs. f$extract(0, size, "NONE") then goto option
$ chosen = ""
$ if word .eqs. f$extract(0, size, "CLUSTER_SHUTDOWN") then chosen = "cluster_shutdown"
$ if size .ge. 3 .and. word .eqs. f$extract(0, size, "REMOVE_NODE") then chosen = "remove_node"
$ if size .ge. 3 .and. word .eqs. f$extract(0, size, "REBOOT_CHECK") then chosen = "reboot_check"
$ if chosen .eqs. ""
$ then
$   say "%SHUTDOWN-E-OPTION, there is no option ", word
$   if p7 .nes. "" then goto cancelled
$   goto options
$ endif
$ 'chosen' = 1
$ goto option
$!
$check:
$ if reboot_check
$ then
$   say "%SHUTDOWN-I-BOOTCHECK, Performing reboot consistency check..."
$   mcr sysgen verify
$   if .not. $status then goto cancelled
$   say "%SHUTDOWN-I-CHECKOK, Basic reboot consistency check completed"
$ endif
$!
$! Warn the users, at intervals that halve.
$countdown:
$ if minutes .le. 5 .and. f$getsyi("IJOBLIM") .ne. 0
$ then
$   say "%SHUTDOWN-I-DISLOGINS, Interactive logins will now be disabled."
$   set logins/interactive=0
$ endif
$ text = f$fao("!AS will shut down in !UL minute!%S; back up !AS.  Please log off node !AS.!/!AS", -
      node, minutes, back, node, reason)
$ reply/all/node/shutdown/bell/nonotify "''text'"
$ if minutes .eq. 0 then goto final
$ pause = minutes - minutes / 2
$ minutes = minutes / 2
$ wait 'f$fao("!UL:!2ZL:00", pause / 60, pause - pause / 60 * 60)'
$ goto countdown
$!
$final:
$ on control_y then continue
$ if site .and. f$search("sys$manager:syshutdwn.com") .nes. ""
$ then
$   say "%SHUTDOWN-I-SITESHUT, The site-specific shutdown procedure will now be invoked."
$   @sys$manager:syshutdwn
$ endif
$!
$ if f$mode() .nes. "BATCH"
$ then
$   say "%SHUTDOWN-I-STOPQUEMAN, The queues of this node will now be stopped."
$   stop/queue/manager
$ endif
$ say "%SHUTDOWN-I-STOPUSER, All user processes will now be stopped."
$ own_job = f$getjpi("", "MASTER_PID")
$ system_processes = "/NULL/SWAPPER/ERRFMT/OPCOM/JOB_CONTROL/NETACP/REMACP/SYMBIONT_/"
$ context = ""
$process:
$ pid = f$pid(context)
$ if pid .eqs. "" then goto images
$ if f$getjpi(pid, "MASTER_PID") .eqs. own_job then goto process
$ name = f$getjpi(pid, "PRCNAM")
$ if f$extract(0, 9, name) .eqs. "SYMBIONT_" then name = "SYMBIONT_"
$ is_named = f$locate("/" + name + "/", system_processes) .lt. f$length(system_processes)
$ if is_named .and. f$getjpi(pid, "GRP") .le. f$getsyi("MAXSYSGROUP") then goto process
$ stop/identification='pid'
$ goto process
$!
$images:
$ say "%SHUTDOWN-I-REMOVE, All installed images will now be removed."
$ install purge
$ if spin_down then say "%SHUTDOWN-I-SPINNING, DUA0 serves the whole cluster, and goes on spinning."
$! Time for the deleted processes to close their files, and for OPCOM to write its log.
$ request "''node' shutdown was requested by the operator."
$ wait 00:00:01
$!
$ define/user_mode/nolog opc$nodump 1
$ if reboot then define/user_mode/nolog opc$reboot 1
$ if remove_node then define/user_mode/nolog opc$remove_node 1
$ if cluster_shutdown then define/user_mode/nolog opc$cluster_shutdown 1
$ on control_y then goto cancelled
$ run sys$system:opccrash
$!
$cancelled:
$ if f$getsyi("IJOBLIM") .ne. limit then set logins/interactive='limit'
$ say "%SHUTDOWN-W-CANCELLED, ", node, " is not shutting down"
$ privileges = f$setprv(privileges)
$ exit %X1000002C
$!
$! QUESTION is a parameter's number, the question and its default. The result is in ANSWER.
$ask:
$ number = f$element(0, "|", question)
$ default = f$element(2, "|", question)
$ prompt = f$element(1, "|", question) + " [" + default + "]"
$ mark = ": "
$ if default .eqs. "YES" .or. default .eqs. "NO" then mark = "? "
$ answer = p'number'
$ if answer .eqs. "" .and. f$mode() .eqs. "INTERACTIVE" then -
      read/end_of_file=cancelled/prompt="''prompt'''mark'" sys$command answer
$unquote:
$ size = f$length(answer)
$ answer = answer - """"
$ if f$length(answer) .lt. size then goto unquote
$ answer = f$extract(0, 200, f$edit(answer, "TRIM"))
$ if answer .eqs. "" then answer = default
$ return
