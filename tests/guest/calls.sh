# shellcheck shell=bash disable=SC2154
# System calls on the tape nodes.

test_transcript_of_linux_st() {
	need_shared st/fixed512.txt
	attach_new t.cart --flaws 20
	plays tapeprobe <"$shared/st/fixed512.txt"
}

test_own_transcripts() {
	attach_new t.cart --length 12 --flaws 20
	plays <"$project/tests/st/common.txt"
	plays <"$project/tests/st/qic24.txt"
}

test_32_bit_callers() {
	attach_new t.cart --length 2
	plays probe32 <"$project/tests/st/common.txt"
}

test_write_protection() {
	local before

	capstan new t.cart --format qic24 --length 1
	noise 512 | capstan write t.cart -
	before=$(cksum <t.cart)
	attach --read-only t.cart
	exits 2 tar -cf "$tape" log
	has err "Read-only file system"
	plays <<-EOT
		open rw nonblock -> 0
		status -> file=0 block=0 size=512 BOT WR_PROT ONLINE
		write 512 -> EACCES
		weof -> EACCES
		erase -> EACCES
		fsf 1 -> 0
		close -> 0
	EOT
	exits 1 capstan write --force t.cart log
	capstan detach "$tape"
	same "$(cksum <t.cart)" "$before"
	capstan protect t.cart
	exits 1 capstan attach --writable t.cart
}

test_open_waits_for_a_cartridge() {
	local reader

	capstan new t.cart --format qic24 --length 1
	noise 1024 | tee in | capstan write t.cart -
	attach --empty
	plays <<-EOT
		open r nonblock -> 0
		status -> file=-1 block=-1 size=0 DR_OPEN
		read 512 -> ENOMEDIUM
		load -> EIO
		close -> 0
	EOT
	exits 124 timeout 1 cat "$tape"
	cat "$tape" >back &
	reader=$!
	await grep -q tape_open "/proc/$reader/stack"
	capstan load "$tape" t.cart
	wait "$reader"
	cmp in back
}

test_changing_cartridges() {
	capstan new b.cart --format qic24-4 --length 1
	attach_new a.cart --length 1
	noise 1024 >"$tape"
	exits 1 capstan attach a.cart
	has err "in use"
	exec 3<"$tape"
	exits 1 capstan load "$tape" b.cart
	has err "has the drive's tape open"
	exits 1 capstan detach "$tape"
	exec 3<&-
	mt-st lock
	exits 1 capstan load "$tape" b.cart
	has err "locked"
	mt-st unlock

	capstan load "$tape" b.cart
	same "$(capstan status "$tape" --json | jq -c '[.format, .file, .block]')" '["qic24-4",0,0]'
	capstan write --append a.cart /dev/null
}

test_only_the_last_close_writes_the_filemark() {
	attach_new t.cart --length 1
	exec 3>"$tape"
	noise 512 >&3
	noise 512 >&3
	exec 3>&-
	same "$(capstan ls t.cart --json | jq -c '[.files[].records]')" "[2]"
}

test_group_tape_may_use_a_drive() {
	local as_user=(setpriv --reuid nobody --regid nogroup)

	cp "$project/udev/60-capstan.rules" /etc/udev/rules.d/
	cp "$project/build/capstan" /run/capstan
	/lib/systemd/systemd-udevd --daemon
	attach_new t.cart --length 1
	udevadm settle
	udevadm control --exit
	same "$(stat -c %G:%a /dev/cst0 /dev/ncst0 /dev/capstan0 /dev/capstan-control | xargs)" \
		"tape:660 tape:660 root:600 root:600"
	"${as_user[@]}" --groups tape mt-st weof
	"${as_user[@]}" --groups tape /run/capstan status "$tape"
	exits 1 "${as_user[@]}" --clear-groups mt-st status
	exits 2 "${as_user[@]}" --groups tape mt-st stsetoptions sysv
	exits 1 "${as_user[@]}" --groups tape /run/capstan detach "$tape"
	has err "only root"
}
