# shellcheck shell=bash disable=SC2154
# Drives, daemons and the loop back end.

test_raw_channel() {
	channel
}

test_daemon_has_no_cartridge_open_and_idles() {
	local daemon before

	attach_new t.cart
	noise 51200 >"$tape"
	daemon=$(attribute daemon)
	same "$(cat "/proc/$daemon/maps" <(ls -l "/proc/$daemon/fd") | grep -c '\.cart')" 0
	before=$(grep ctxt_switches "/proc/$daemon/status")
	sleep 2
	same "$(grep ctxt_switches "/proc/$daemon/status")" "$before"
}

test_small_records_do_not_each_cost_a_round_trip() {
	local count

	attach_new t.cart
	exec 3>"${tape/ncst/cst}"
	count=$(/usr/bin/time -f %w dd if=/dev/zero bs=512 count=8000 status=none 2>&1 >&3)
	exec 3>&-
	((count < 800)) || die "$count waits for 8000 writes"
	count=$(/usr/bin/time -f %w dd if="$tape" of=/dev/null bs=512 status=none 2>&1)
	((count < 800)) || die "$count waits for 8000 reads"
}

has_no_daemon() {
	[ "$(attribute daemon)" = 0 ]
}

test_drive_outlives_its_daemon() {
	noise 10240 >in
	attach_new t.cart
	cat in >"$tape"
	exec 3>"$tape"
	cat in >&3
	kill -KILL "$(attribute daemon)"
	await has_no_daemon
	exits 1 bash -c 'cat in >&3'
	has err "Input/output error"
	exec 3>&-
	exits 1 capstan write --force t.cart in
	capstan status "$tape" >said
	has said "no daemon"

	capstand --drive 0 --background --log log
	exits 1 capstand --drive 0
	exits 1 cat "$tape"
	same "$(attribute file)" -1
	mt-st rewind
	cmp in "$tape"
	mt-st eod
	cat in >"$tape"

	kill -KILL "$(attribute daemon)"
	capstan detach "$tape"
	capstan verify t.cart
}

test_lost_writes_are_reported_even_after_a_restart() {
	attach_new t.cart
	coproc probe "${tape/ncst/cst}" "$tape"
	printf '%s -> \n' "open rw" "write 512" >&"${COPROC[1]}"
	head -n 2 <&"${COPROC[0]}" >said
	kill -KILL "$(attribute daemon)"
	await has_no_daemon
	capstand --drive 0 --background --log log
	printf '%s -> \n' rewind "write 512" rewind "write 512" close >&"${COPROC[1]}"
	head -n 5 <&"${COPROC[0]}" >said
	same "$(sed 's/.*> //' said | xargs)" "EIO EIO 0 512 0"
}

test_stopped_daemon_hangs_nobody() {
	local daemon reader

	attach_new t.cart
	daemon=$(attribute daemon)
	kill -STOP "$daemon"
	cat "$tape" &
	reader=$!
	await grep -q tape_open "/proc/$reader/stack"
	kill -KILL "$reader"
	wait "$reader" || true

	echo 1 >/sys/module/capstan/parameters/timeout
	exits 1 mt-st status
	echo 120 >/sys/module/capstan/parameters/timeout
	kill -CONT "$daemon"
	mt-st rewind
	kill -STOP "$daemon"
	capstan detach "$tape"
	kill -CONT "$daemon"
	await test ! -e "/proc/$daemon/fd/0"
}

test_forced_detach_fails_the_writer() {
	local writer

	capstan new t.cart --format qic24
	attach --paced t.cart
	dd if=/dev/zero of="$tape" bs=10k 2>said &
	writer=$!
	await grep -qv '^0$' /sys/class/capstan/capstan0/blocks_written
	capstan detach --force "$tape"
	wait "$writer" && die "dd succeeded"
	has said "Input/output error"
}

test_full_disk_is_eio() {
	mkdir small
	mount -t tmpfs -o size=1m tmpfs small
	attach_new small/t.cart
	noise 10240 | tee in >"$tape"
	exits 1 dd if=/dev/zero of="$tape" bs=10k count=500
	has err "Input/output error"
	has log "host's disk.*No space left"
	mt-st rewind
	cmp in "$tape"
	capstan detach "$tape"
	umount small
}

test_paced_drive_appends_after_an_underrun() {
	noise 102400 >in
	capstan new /run/share/paced.cart --format qic24 --length 0.5 --flaws 20
	attach --paced /run/share/paced.cart
	{ cat in && await has_written 200 && sleep 1 && cat in; } >"$tape"
	(($(attribute underruns) > 0))
	cat in in >/run/share/paced.0
	mt-st rewind
	cmp "$tape" /run/share/paced.0
}

has_written() {
	(($(attribute blocks_written) >= $1 - 1))
}

module_is_idle() {
	[ "$(cat /sys/module/capstan/refcnt)" = 0 ]
}

test_unloading_the_module() {
	attach_new t.cart
	exits 1 rmmod capstan
	capstan detach "$tape"
	await module_is_idle
	rmmod capstan
	exits 1 capstan attach t.cart
	has err "module is not loaded"
	insmod "$module"
}
