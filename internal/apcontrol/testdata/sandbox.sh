#!/bin/sh
# Runs a server as the only user of a private view of the system, so that a test
# can log in with a password and the machine's accounts and logs stay untouched.
# Usage: unshare -rm sandbox.sh HOME COMMAND...
set -e
home=$1
shift
for file in passwd group shells; do
	mount --bind "$home/$file" "/etc/$file"
done
mount -t tmpfs none /var/log
mount -t tmpfs none /run
mount -t devpts -o newinstance,ptmxmode=0666 none /dev/pts
mount --bind /dev/pts/ptmx /dev/ptmx
exec unshare --map-user=1000 --map-group=1000 "$@"
