# shellcheck shell=bash disable=SC2154
# A SCSI tape drive in the guest: tgt's, through iSCSI on the guest's loopback.

# unpacked PROGRAM...: one from the packages under build/guest/unpacked.
unpacked() {
	local root=$project/build/guest/unpacked
	PATH=$root/usr/sbin:$root/sbin:$PATH \
		LD_LIBRARY_PATH=$root/usr/lib/bacula:$root/usr/lib/x86_64-linux-gnu:$root/lib/x86_64-linux-gnu "$@"
}

tgt_admin() {
	unpacked tgtadm --lld iscsi "$@"
}

# tgt_start MEGABYTES: a blank tape in /dev/nst0.
tgt_start() {
	local target=iqn.2026-01.invalid.capstan:tape
	modprobe -d "$GUEST_MODULES" -a st sg iscsi_tcp crc32c_generic
	busybox ip link set lo up
	unpacked tgtimg --op new --device-type tape --barcode TEST --size "$1" --type data \
		--file "$PWD/tgt.img" --thin-provisioning >/dev/null
	unpacked tgtd --iscsi portal=127.0.0.1:3260
	await tgt_admin --op new --mode target --tid 1 --targetname "$target"
	tgt_admin --op new --mode logicalunit --tid 1 --lun 1 --device-type tape --bstype ssc \
		--backing-store "$PWD/tgt.img"
	tgt_admin --op bind --mode target --tid 1 --initiator-address 127.0.0.1
	unpacked iscsistart -i iqn.2026-01.invalid.capstan:guest -t "$target" -g 1 -a 127.0.0.1 >/dev/null
	await test -e /dev/nst0
	await compgen -G '/sys/class/scsi_tape/nst0/device/scsi_generic/*' >/dev/null
	mt-st -f /dev/nst0 setblk 0
}

# tgt_unplug, and tgt_plug to have the drive back as it was.
tgt_unplug() {
	echo 1 >/sys/class/scsi_tape/nst0/device/delete
}

tgt_plug() {
	local host
	for host in /sys/class/iscsi_host/*; do
		echo "- - 1" >"/sys/class/scsi_host/${host##*/}/scan"
	done
	await test -e /dev/nst0
}
