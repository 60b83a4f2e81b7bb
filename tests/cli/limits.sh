# shellcheck shell=bash disable=SC2154
# Input that is past a limit of docs/trust.md, and text that is hostile.

# frugally STATUS ARGUMENT...: the plain build, since the sanitizers map terabytes.
frugally() {
	(ulimit -v 256000 -t 5 && exits "$1" "$project/build/capstan" "${@:2}")
}

test_input_past_a_limit_is_refused() {
	truncate -s 20G zeros
	frugally 2 ls zeros
	has err "not a cartridge image"

	bytes 01000000 6100 01000000 >marks.tap
	truncate -s 400002 marks.tap
	frugally 2 ls marks.tap
	has err "over 65536 files"
	frugally 0 copy marks.tap marks.aws

	bytes 01000000 6100 01000000 ffffff0f >huge.tap
	truncate -s 300M huge.tap
	frugally 1 read huge.tap
	has err "invalid after byte 10"

	head -c 100M /dev/zero | bzip2 >stream
	(bytes "$(printf %02x "$(stat -c %s stream)")00" 0000 a200 && cat stream) >bomb.het
	frugally 1 read bomb.het
	[ ! -s out ]

	printf '[device 1]\ncapturefile=logic-1\nunitsize=1\nprobe1=D0\n' >metadata
	head -c 100M /dev/zero >logic-1-1
	zip -q -Z bzip2 bomb.sr metadata logic-1-1
	frugally 2 ls bomb.sr
	has err "expands over 1100 times"
}

test_hostile_text_is_escaped_and_names_no_file() {
	local name=$'a\e[2J\xc2\x9b\xff'
	capstan new t.cart --format qic24 --length 0.5
	echo "../../escaped $name" >"$name"
	tar -cf - "$name" | capstan write t.cart -
	capstan signal t.cart c.csv
	sed -i "1s/,.*/,$name/" c.csv
	mv c.csv "$name.csv"
	{
		capstan verify "$name.csv"
		capstan verify "$name.csv" --json
		capstan ls "$name" || true
		capstan ls t.cart "--$name" || true
		capstan read "$name.csv" --output files
	} >said 2>&1
	has said "channel 'a\?\[2J"
	same "$(LC_ALL=C tr -d '\n -~' <said)" ""
	same "$(ls files)" file0000
}
