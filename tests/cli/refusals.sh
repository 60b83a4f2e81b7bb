# shellcheck shell=bash
# Wrong calls and bad inputs: a clear message, the right status, nothing changed.

each_command_refuses() {
	local file=$1 pattern=$2 before command

	before=$(cksum <"$file")
	echo data >in
	for command in "ls" "verify" "read" "cells" "protect" "attach" "damage --dropouts 1"; do
		# shellcheck disable=SC2086
		exits 2 capstan $command "$file"
		has err "$file: .*$pattern"
		[ ! -s out ]
	done
	exits 2 capstan write --force "$file" in
	has err "$pattern"
	exits 2 capstan new "$file" --format qic24
	same "$(cksum <"$file")" "$before"
}

test_other_files_are_no_cartridges() {
	noise 100000 >random
	each_command_refuses random "not a cartridge image"
	echo short >text
	each_command_refuses text "not a cartridge image"
	: >empty
	exits 2 capstan ls empty
	mkfifo pipe
	exits 2 capstan ls pipe
	exits 2 capstan ls .
	exits 2 capstan ls missing
	has err "missing: No such file"
}

test_truncated_cartridge_is_refused() {
	local size

	capstan new t.cart --format qic24 --length 1
	noise 51200 | capstan write t.cart -
	for size in -1 100000 4096 100; do
		truncate -s "$size" t.cart
		each_command_refuses t.cart truncated
	done
}

test_data_is_replaced_only_with_force() {
	local before

	noise 1024 >in
	capstan new t.cart --format qic24 --length 1
	capstan write t.cart in
	before=$(cksum <t.cart)
	exits 2 capstan write t.cart in
	has err "--append.*--force"
	exits 2 capstan write --force t.cart in missing
	exits 2 capstan write --force t.cart t.cart
	exits 2 capstan write --force t.cart .
	exits 2 capstan write --force --compress t.cart in
	has err "qic24 has no compression"
	exits 2 capstan write --force --block-size 100 t.cart in

	mkdir back
	echo precious >back/file0000
	exits 2 capstan read t.cart --output back
	has back/file0000 precious
	capstan read t.cart --output back --force
	cmp back/file0000 in
	ln -f t.cart back/file0000
	exits 2 capstan read t.cart --output back --force
	same "$(cksum <t.cart)" "$before"

	noise 512 2 | tee new | capstan write --force t.cart -
	capstan read t.cart | cmp - new
}

test_protected_cartridge_stays_as_it_is() {
	local before

	noise 1024 >in
	capstan new t.cart --format qic24 --length 1
	capstan write t.cart in
	capstan protect t.cart
	before=$(cksum <t.cart)
	exits 1 capstan write --append t.cart in
	has err "write-protected"
	exits 1 capstan new t.cart --force --format qic24
	exits 1 capstan damage t.cart --dropouts 1
	capstan read t.cart | cmp - in
	same "$(cksum <t.cart)" "$before"
	capstan protect --off t.cart
	capstan write --append t.cart in
}

test_locked_cartridge_is_not_written() {
	capstan new t.cart --format qic24 --length 1
	exits 1 flock t.cart capstan write t.cart /dev/null
	has err "in use"
}

test_long_flaw_is_a_write_error() {
	capstan new t.cart --format qic24 --length 5 --long-flaws 3
	exits 1 capstan write t.cart <(noise 1536000)
	has err "16 rewrites"
}

test_output_that_fails_is_reported() {
	capstan new t.cart --format qic24 --length 1
	noise 1024 | capstan write t.cart -
	exits 1 bash -c 'capstan read t.cart >/dev/full'
	has err "No space left"
	exits 1 bash -c 'capstan ls t.cart >/dev/full'
}

test_wrong_calls_exit_2() {
	local call

	capstan new t.cart --format qic24 --length 1
	while read -r call; do
		# shellcheck disable=SC2086
		exits 2 capstan $call
		[[ -s err && ! -s out && ! -e n.cart ]] || die "$call"
	done <<-EOT

		frobnicate
		new
		new n.cart
		new n.cart --format qic99
		new n.cart --format
		new n.cart --format qic24 --length 0
		new n.cart --format qic24 --length 1e9
		new n.cart --format qic24 --length 1,5
		new n.cart --format qic24 --flaws -1
		new n.cart --format qic24 --flaws 99999
		new n.cart --format qic24 --options none
		new n.cart extra --format qic24
		read t.cart
		read t.cart --file -1
		read t.cart --file 99999999999999999999
		ls t.cart --bogus
		write t.cart
		write t.cart - --append --force
		write t.cart - --block-size 0
		damage t.cart
		damage t.cart --dropouts 1
		attach
		attach t.cart --read-only --writable
		status t.cart
		detach /dev/null
	EOT
}

test_every_command_has_help() {
	local command count=0

	for command in $(capstan --help | sed -n 's/^  \([a-z]*\) .*/\1/p'); do
		exits 0 capstan "$command" --help
		has out "^Usage: capstan $command"
		count=$((count + 1))
	done
	((count >= 13))
}
