#!/bin/bash
# Takes a .deb through its life under a running systemd, against simulated APs.
# It adds a user and purges tpcd: run it as root in a virtual machine made for it.
#
#   check.sh OLD.deb NEW.deb
set -Eeuo pipefail

refuse() {
	echo "check.sh: $1" >&2
	exit 2
}
(($# == 2)) || refuse "usage: check.sh OLD.deb NEW.deb"
[[ -d /run/systemd/system ]] || refuse "systemd is not running"
[[ ! -e /etc/tpcd && ! -e /var/lib/tpcd ]] || refuse "this machine has a tpcd site, which the check would delete"
old=$(realpath "$1") new=$(realpath "$2")
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND"; journalctl --no-pager -n 40 -u "tpcd*"' ERR
cd /
umask 022

step() { echo "== $1"; }
fails() { if "$@" 2>/dev/null; then return 1; fi; }
operator() { runuser -u tpcd-check -- "$@"; }
pid() { systemctl show -P MainPID "$1"; }
writes() { grep -c '^ap-.*: ' "$sim/log"; }
exports() { curl -fsS http://127.0.0.1:9788/metrics | grep -E "^$1" >/dev/null; }
in_sync() { tpcd status --json | jq -e '.latest.outcome == "applied" and all(.aps[]; .in_sync)' >/dev/null; }
eventually() {
	for _ in {1..120}; do
		if "$@"; then return; fi
		sleep 1
	done
	return 1
}

step "install, and start as installed"
dpkg -i "$old"
fails systemctl -q is-active tpcd
systemctl enable --now tpcd
exports 'tpcd_mode\{mode="observe"\} 1'
exports process_start_time_seconds
[[ $(ps -o user= -p "$(pid tpcd)") == tpcd ]]

step "commission simulated APs from a shell"
sim=$(mktemp -d)
tpcd simulate /usr/share/tpcd/examples/layout.toml --dir "$sim" >"$sim/log" 2>&1 &
simulator=$!
trap 'kill $simulator' EXIT
eventually test -s "$sim/tpcd.toml"
sed -n '/^\[\[device/,$p' "$sim/tpcd.toml" >>/etc/tpcd/tpcd.toml
cat "$sim/password" >/etc/tpcd/credentials/password
tpcd trust --yes
tpcd check --config /etc/tpcd/tpcd.toml
tpcd probe
systemctl restart tpcd
eventually exports 'tpcd_plan_waiting\{reason="observe"\} 1'

step "reload into auto"
started=$(pid tpcd)
sed -i 's/^mode = .*/mode = "auto"/' /etc/tpcd/tpcd.toml
systemctl reload tpcd
eventually in_sync
[[ $(pid tpcd) == "$started" ]]
systemctl show -P StatusText tpcd | grep .

step "an operator edits the layout, and reaches nothing else"
useradd -G tpcd-operators tpcd-check
layout=/etc/tpcd/layout/layout.toml
operator sh -c "sed 's/rack-1/by-file/' $layout >$layout.new && mv $layout.new $layout"
eventually exports "tpcd_layout_info\{checksum=\"$(sha256sum $layout | cut -d" " -f1)"
fails operator cat /etc/tpcd/credentials/password
fails operator cat /run/credentials/tpcd.service/password
fails operator touch /etc/tpcd/tpcd.toml
fails operator tpcd pause

step "the web UI saves the same file"
printf 'basic_auth_users:\n  alice: "%s"\n' "$(perl -e 'print crypt "check", q($2b$04$) . "." x 22')" |
	install -m 640 -g tpcd /dev/stdin /etc/tpcd/web.yml
sed -i '1i web_config_file = "web.yml"\noperators = ["alice"]' /etc/tpcd/tpcd.toml
systemctl restart tpcd
api() { curl -sS --fail-with-body -u alice:check -H 'Content-Type: application/json' "http://127.0.0.1:9788/api/v1/$1" "${@:2}"; }
api status | jq '{checksum: .layout.checksum, zones: [{to: {name: "by-page", x: 1, y: 1, width: 5, depth: 5}}]}' |
	api layout -X PATCH -d @-
grep by-page $layout
operator test -w $layout

step "the watchdog restarts a daemon that hangs"
started=$(pid tpcd)
kill -STOP "$started"
restarted() { systemctl -q is-active tpcd && [[ $(pid tpcd) != "$started" ]]; }
eventually restarted
journalctl -u tpcd | grep 'Watchdog timeout'

step "a second site"
fails /usr/libexec/tpcd/add-site hall-2 9788
/usr/libexec/tpcd/add-site hall-2 9789
systemctl enable --now tpcd@hall-2
curl -fsS http://127.0.0.1:9789/readyz
tpcd status --config /etc/tpcd/sites/hall-2/tpcd.toml >/dev/null

step "an upgrade keeps files and state, and restarts both"
eventually in_sync
kept() { find /etc/tpcd -type f -exec sha256sum {} + | sort && tpcd history --json && writes; }
before=$(kept) started=$(pid tpcd) second=$(pid tpcd@hall-2)
dpkg -i "$new"
restarted
[[ $(pid tpcd@hall-2) != "$second" ]]
eventually in_sync
[[ $(kept) == "$before" ]]

step "restore as root with the daemon stopped, and start again"
systemctl stop tpcd
tpcd restore --yes
[[ -z $(find /var/lib/tpcd ! -user tpcd) ]]
systemctl start tpcd
tpcd status --json | jq -e '.paused and .storage_error == null'
tpcd resume
eventually in_sync

step "removal touches no AP and keeps the files; a purge deletes them"
before=$(writes)
dpkg -r tpcd
fails pgrep -u tpcd
[[ $(writes) == "$before" && -s $layout && -s /var/lib/tpcd/originals.json ]]
dpkg -P tpcd
[[ -z $(find /etc /var/lib -path /var/lib/systemd -prune -o -name 'tpcd*' -print) ]]

step "passed"
