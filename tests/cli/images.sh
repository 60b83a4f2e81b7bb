# shellcheck shell=bash disable=SC2154
# Logical images, copying, and older recordings.

# bytes HEX...
bytes() {
	printf %b "$(sed -E 's/ //g; s/../\\x&/g' <<<"$*")"
}

# The lines of a shared image's .expected.
summary_of() {
	local number records size

	rm -rf files
	capstan read "$1" --output files 2>/dev/null || true
	while read -r number records size; do
		echo "$number $records $size $(sha256sum <"$(printf files/file%04d "$number")" | cut -d' ' -f1)"
	done < <(capstan ls "$1" --json 2>/dev/null | jq -r '.files[] | select(.records > 0) | "\(.number) \(.records) \(.bytes)"')
}

format_of() {
	capstan ls "$@" --json | jq -r .format
}

test_shared_images_match_whatever_their_names() {
	local expected

	need_shared images
	for expected in "$shared"/images/*.expected; do
		cp -f "${expected%.expected}" nameless
		summary_of nameless | diff - "$expected"
		capstan copy --force nameless copy.tap || [[ $expected = *tss_4secs* ]]
		summary_of copy.tap | diff - "$expected"
	done
	cp "$shared/images/test_tape.het" misnamed.tap
	same "$(capstan ls misnamed.tap --json | jq -c '[.format, .files[1].compressed]')" '["het",true]'
	capstan copy misnamed.tap copy.aws
	cmp copy.aws "$shared/images/test_tape.aws"
}

test_bad_records_keep_their_flag_and_their_bytes() {
	bytes 01000000 61 00 01000000 03000080 626364 00 03000080 00000080 00000080 00000000 >bad.tap
	exits 1 capstan read bad.tap
	same "$(cat out)" abcd
	has err "bytes 1-3 .*flags it as bad"
	exits 1 capstan copy bad.tap copy.tap
	cmp bad.tap copy.tap
	exits 2 capstan copy bad.tap copy.aws
	has err "cannot flag a record as bad"
	same "$(echo copy.aws*)" "copy.aws*"
}

test_layouts_are_told_apart_by_content() {
	bytes 02000000 6162 02000000 01000000 63 01000000 00000000 >e11.tap
	bytes 0200 6162 0100 6300 0000 >tpc.tap
	bytes feffffff 02000010 7878 02000010 05000070 02000000 6162 02000000 ffff feffffff 01000000 6300 01000000 00000000 ffffffff 99 >simh
	bytes 0100 0000 8000 61 0100 0100 0000 62 0100 0100 2000 63 0000 0100 4000 >aws
	printf abc | bzip2 >stream
	(bytes "$(printf %02x "$(stat -c %s stream)")00" 0000 a200 && cat stream) >het
	for layout in e11.tap tpc.tap simh aws het; do
		same "$(format_of "$layout")" "${layout%.tap}"
		same "$(capstan read "$layout")" abc
	done
	exits 1 capstan write --append tpc.tap aws
	has err "only be read"
}

test_mtdump_reads_a_written_tap() {
	noise 1001 >in
	capstan new t.tap
	capstan write t.tap --block-size 333 in
	capstan write t.tap --append in
	mtdump t.tap >listing
	same "$(grep -oE 'length = [0-9]+|end of tape file [0-9]' listing | xargs)" \
		"length = 333 length = 333 length = 333 length = 2 end of tape file 1 length = 1001 end of tape file 2"
}

test_copies_keep_records_through_every_kind() {
	local from=t.tap to

	noise 300001 >in
	seq 20000 >text
	: >empty
	capstan new t.tap
	capstan write t.tap --block-size 70001 in empty text
	for to in a.aws b.het qic525 dds dlt1 last.tap; do
		if [[ $to = *.* ]]; then
			capstan copy "$from" "$to"
		else
			capstan copy "$from" "$to" --format "$to" --length 2
		fi
		from=$to
	done
	cmp t.tap last.tap
	(($(stat -c %s b.het) < $(stat -c %s a.aws) - 50000))

	exits 2 capstan copy t.tap q.cart --format qic24
	has err "cannot hold a record of 70001 bytes"
	exits 2 capstan copy t.tap q.cart
	has err "give a cartridge's --format"
	exits 2 capstan copy t.tap last.tap
	exits 2 capstan copy t.tap t.tap --force
	noise 3072000 | capstan write --force t.tap -
	exits 1 capstan copy t.tap q.cart --format qic24 --length 0.5
	has err "the tape is full"
	same "$(echo q.cart*)" "q.cart*"
}

test_truncated_images_yield_what_precedes_the_cut() {
	local kind

	noise 51200 >in
	for kind in tap aws het; do
		capstan new "t.$kind"
		capstan write "t.$kind" in in
		head -c 80000 "t.$kind" >truncated
		capstan read truncated | cmp - in
		exits 1 capstan read truncated --file 1
		has err "truncated after byte"
		cmp out <(head -c 20480 in)
		exits 1 capstan ls truncated
	done
}

test_older_recordings_are_kept_apart() {
	local format size

	noise 6144000 >long
	seq 3000000 >text
	noise 20480 2 >short
	noise 10240 3 >last
	for format in qic24 qic525 "qic525 --compress" dds "dds --compress" dlt1; do
		old=long
		[[ $format != *compress ]] || old=text
		capstan new --force t.cart --format "${format% *}"
		# shellcheck disable=SC2086
		capstan write t.cart "$old" last ${format#"${format% *}"}
		capstan write --force t.cart short
		same "$(capstan ls t.cart --json | jq -c '[.files[].bytes]')" "[20480]"

		rm -rf files
		exits 0 capstan read t.cart --past-eod --output files
		has err "file 1 starts a piece of an older recording, at block"
		size=$(stat -c %s files/file0001)
		((size > 3000000))
		cmp files/file0000 short
		cmp files/file0001 <(tail -c "$size" "$old")
		cmp files/file0002 last
		same "$(capstan ls t.cart --past-eod --json | jq -c '[.files[] | [.past_eod, has("piece_starts")]]')" \
			"[[null,false],[true,true],[true,false]]"
		capstan copy --force --past-eod t.cart all.tap
		capstan read all.tap --file 1 | cmp - files/file0001
	done
}

test_older_recordings_are_kept_apart_in_captures() {
	local format size

	noise 20480 2 >short
	for format in qic24:1024000 qic525:1024000 dds:3072000 dlt1:1536000; do
		noise "${format#*:}" >long
		capstan new --force t.cart --format "${format%:*}" --length 40
		capstan write t.cart long
		capstan write --force t.cart short
		capstan signal --force t.cart c.bin
		exits 0 capstan ls c.bin --json
		has err "past-eod reads them"
		same "$(jq -c '[.files[].bytes]' out)" "[20480]"
		capstan read c.bin --past-eod --file 1 >rest
		size=$(stat -c %s rest)
		((size > 200000))
		cmp rest <(tail -c "$size" long)
	done
}

test_image_whose_first_write_was_killed_is_written_again() {
	local kind writer
	mkfifo pipe
	for kind in tap aws; do
		capstan new "t.$kind"
		capstan write "t.$kind" pipe &
		writer=$!
		exec 3>pipe
		noise 1024000 >&3
		kill -KILL "$writer"
		wait "$writer" || true
		exec 3>&-
		[ -s "t.$kind" ]
		echo again | capstan write --append "t.$kind" -
		capstan read "t.$kind" --output "$kind"
		same "$(tail -c 6 "$(compgen -G "$kind/*" | sort | tail -n 1)")" again
	done
}
