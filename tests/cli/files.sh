# shellcheck shell=bash disable=SC2154
# Writing, reading and listing.

test_files_come_back_and_are_named() {
	mkdir tree
	noise 70000 >tree/a
	tar -cf a.tar tree
	find tree | cpio -o -H newc --quiet >a.cpio
	gzip -c a.tar | dd of=a.gz bs=512 conv=sync iflag=fullblock status=none
	: >empty
	capstan new t.cart --format qic24
	capstan write t.cart a.tar a.cpio empty
	capstan write --append t.cart - <a.gz

	capstan read t.cart | cmp - a.tar
	capstan read t.cart --file 3 | cmp - a.gz
	capstan read t.cart --output all
	cmp all/file0001 a.cpio
	cmp all/file0002 empty
	same "$(echo all/*)" "all/file0000 all/file0001 all/file0002 all/file0003"
	capstan ls t.cart --json >ls.json
	same "$(jq -c '[.format, [.files[].content]]' ls.json)" '["qic24",["tar","cpio","empty","gzip"]]'
	same "$(jq -c '.files[0]' ls.json)" '{"number":0,"records":160,"bytes":81920,"content":"tar","shortest_record":512,"longest_record":512,"compressed":false}'
	exits 2 capstan read t.cart --file 4
	has err "no file 4"
}

test_padding_is_announced() {
	capstan new t.cart --format qic24
	exits 0 capstan write t.cart - <<<hello
	has err "padded with 506 zero bytes"
	capstan read t.cart | cmp - <(echo hello && head -c 506 /dev/zero)
}

test_full_cartridge_ends_cleanly() {
	local held

	noise 48000000 >in
	capstan new t.cart --format qic24
	exits 1 capstan write t.cart in
	capstan read t.cart >back
	held=$(stat -c %s back)
	has err "full after $held bytes"
	((held > 45000000 && held < 47000000))
	cmp -n "$held" in back
	exits 1 capstan write --append t.cart in
	same "$(capstan verify t.cart --json | jq '.files | length')" 1
}

test_flaws_cost_rewrites_and_no_data() {
	noise 5120000 >in
	capstan new t.cart --format qic24 --flaws 20 --seed 7
	capstan write t.cart in
	capstan read t.cart | cmp - in
	# A hundred flaws, and each has two blocks recorded again.
	capstan verify t.cart --json |
		jq -e '.blocks | .good == 10001 and .lost == 0 and .rewritten > 180 and .rewritten < 240'
}

test_damage_is_named_exactly() {
	local status=0

	noise 819200 >in
	capstan new t.cart --format qic24 --length 3
	noise 512 >first
	capstan write t.cart first in
	capstan damage t.cart --dropouts 25 --seed 3
	capstan read t.cart --file 1 >back 2>said || status=$?
	same "$status" 1
	same "$(stat -c %s back)" 819200

	# File 1 starts with block 3.
	{ cmp -l in back || true; } |
		awk '$3 != 0 { exit 1 } { print int(($1 - 1) / 512) + 3 }' | uniq >differ
	sed -nE 's/.*lost blocks? ([0-9]+)-?([0-9]*) .*/\1 \2/p' said |
		while read -r from to; do seq "$from" "${to:-$from}"; done | diff differ -
	(($(wc -l <differ) >= 20))
	exits 1 capstan verify t.cart --json
	jq '.losses[] | select(.file == 1) | range(.blocks) as $i | .offset / 512 + 3 + $i' out | diff differ -
}

test_killed_writer_leaves_a_tape_to_append_to() {
	local writer

	noise 5120 >first
	capstan new t.cart --format qic24
	mkfifo pipe
	capstan write t.cart first pipe &
	writer=$!
	exec 3>pipe
	noise 3000000 2 | tee second >&3
	kill -KILL "$writer"
	wait "$writer" || true

	capstan read t.cart | cmp - first
	exits 1 capstan read t.cart --file 1
	has err "stops unfinished"
	[ -s out ]
	cmp -n "$(stat -c %s out)" out second
	exits 0 capstan write --append t.cart first
	has err "had no filemark"
	capstan read t.cart --file 2 | cmp - first
	capstan verify t.cart
}

test_cells_are_packed_from_the_first_transition() {
	capstan new t.cart --format qic24-4 --length 1
	same "$(capstan cells t.cart | wc -c)" 0
	head -c 102400 /dev/zero | capstan write t.cart -
	# The marker's end, then bytes of 00: 1100111001.
	capstan cells t.cart --track 1 | od -An -v -tx1 | tr -d ' \n' >hex
	has hex '^(ff){1875,3750}e7ce739ce739'
	for track in 0 1 2; do capstan cells t.cart --track $track; done | cmp - <(capstan cells t.cart)
	exits 2 capstan cells t.cart --track 4
}

test_progress_shows_only_on_a_terminal() {
	local slowly='(head -c 300032 /dev/zero; sleep 1; head -c 300032 /dev/zero)'

	capstan new t.cart --format qic24
	script -qec "$slowly | capstan write t.cart -" /dev/null >screen </dev/null
	has screen "writing file 0: 0.5 MB"
	exits 0 bash -c "$slowly | capstan write --force t.cart -"
	[ ! -s err ]
}

# Cartridges that were written once and are kept: later versions must read them,
# and record the same cells.
test_stored_cartridges_open_whole() {
	local format options

	for _ in $(seq 40); do noise 2048 11; done >a
	noise 1024 12 >b
	while read -r format options; do
		tar -xJf "$project/tests/data/version1-$format.tar.xz"
		capstan read stored.cart --output back --force
		cmp back/file0000 a
		cmp back/file0001 b
		# shellcheck disable=SC2086
		capstan new fresh.cart --force --format "$format" --flaws 50 --seed 5 $options
		capstan write fresh.cart a b
		cmp fresh.cart stored.cart
	done <"$project/tests/data/recipes"
}
