#!/bin/sh
# A synthetic command line, the login shell behind a real SSH server. The echo
# and the line ends come from the kernel's terminal.
power=20 mode=
while printf 'CLI%s# ' "$mode" && read -r line; do
	case $mode:$line in
	*:) ;;
	:exit) exit ;;
	":show running-config all") printf '!\ninterface wlan 0/1\n wlan max tx-power %s\n no shutdown\n!\n\nend\n' "$power" ;;
	":configure terminal") mode='(config)' ;;
	"(config):interface wlan 0/1") mode='(config-if-wlan-0-1)' ;;
	"(config-if-wlan-0-1):wlan max tx-power "*) power=${line##* } ;;
	\(*:end) mode= ;;
	*) echo '% Invalid Command' ;;
	esac
done
