# shellcheck shell=bash disable=SC2154
# capstan-rmt, with the real clients.

remote() {
	local as_root=()
	# GNU tar 1.34 runs no remote shell unless it believes that it is root.
	[ "$(id -u)" = 0 ] || as_root=(fakeroot env "ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0")
	XDG_STATE_HOME=$PWD/state "${as_root[@]}" "$1" --rsh-command="$(command -v capstan-rmt)" "${@:2}"
}

test_rmt_serves_tar_and_cpio_on_every_kind() {
	local name
	noise 100000 >data
	for name in qic24 qic525 dds dlt1 t.tap t.het; do
		[[ $name = *.* ]] || capstan new "$name" --format "$name" --length 2
		remote tar -cf "localhost:$name" data
		capstan read "$name" | tar -d
		remote tar -xOf "localhost:$name" | cmp - data
		echo data | remote cpio -o --quiet -H newc -F "localhost:$name"
		remote cpio -i --quiet --to-stdout -F "localhost:$name" | cmp - data
	done
	remote tar -cf localhost:dds data
	remote tar -rf localhost:dds t.tap
	same "$(remote tar -tf localhost:dds | xargs)" "data t.tap"
}

test_rmt_restores_for_an_unprivileged_user() {
	local as_user=()
	[ "$(id -u)" != 0 ] || as_user=(setpriv --reuid nobody --regid nogroup --clear-groups)
	noise 20000 >data
	capstan new t.cart --format qic525 --length 0.5
	tar -cf - data | capstan write t.cart -
	capstan signal t.cart 1.bin --dropouts 30 --seed 1
	capstan signal t.cart 2.bin --dropouts 30 --seed 2
	cp "$project/build/capstan-rmt" .
	chmod -R a+rX .
	chmod a-w t.cart
	for name in t.cart '*.bin'; do
		"${as_user[@]}" fakeroot tar --rsh-command=./capstan-rmt -xOf "localhost:$name" | cmp - data
		"${as_user[@]}" cpio --rsh-command=./capstan-rmt -i --quiet --to-stdout -C 10240 -F "localhost:$name" | cmp - data
	done
	exits 2 "${as_user[@]}" fakeroot tar --rsh-command=./capstan-rmt -cf localhost:t.cart data
	has err "Permission denied"
	exits 2 remote tar -cf localhost:1.bin data
	has err "capture can only be read"
}

test_rmt_keeps_the_position_on_request() {
	local n
	capstan new t.cart --format qic525 --length 1
	export CAPSTAN_NO_REWIND=1
	for n in 0 1 2; do
		echo "$n" >"file$n"
		remote tar -cf localhost:t.cart "file$n"
	done
	remote mt-gnu -f localhost:t.cart rewind
	remote mt-gnu -f localhost:t.cart fsf 1
	same "$(remote tar -tf localhost:t.cart)" file1
	remote mt-gnu -f localhost:t.cart fsf 1
	same "$(remote tar -tf localhost:t.cart)" file2

	capstan write --append t.cart file0
	exits 2 remote tar -cf localhost:t.cart file0
	has err "position was lost"
	remote mt-gnu -f localhost:t.cart eom
	remote tar -cf localhost:t.cart file1
	same "$(capstan ls t.cart --json | jq '.files | length')" 5
	same "$(CAPSTAN_NO_REWIND=0 remote tar -tf localhost:t.cart)" file0
}

# asks REQUESTS: prints the replies on one line.
asks() {
	printf %b "$1" | { capstan-rmt 2>err || echo "exit $?"; } | tr '\n' ' '
}

test_rmt_requests() {
	same "$(asks 'Ot.tap\n66\nW3\nabcI6\n1\nR2\nI6\n1\nR9\nR9\nL0\n0\nI99\n1\nC\nC\n')" \
		"A0 A3 A0 E12 Cannot allocate memory A0 A3 abcA0 E29 Illegal seek E38 Function not implemented A0 E9 Bad file descriptor "
	same "$(asks 'Ot.tap\n1 O_RDONLY\nW2\nxyR9\n')" "A0 E9 Bad file descriptor A3 abc"
	same "$(asks 'Onone\n65 O_WRONLY|O_CREAT\n')" "E2 No such file or directory "
	has err "capstan new"
	same "$(asks 'Ot.tap\n0\nW99999999999\n')" "A0 E22 Invalid argument exit 1 "
	same "$(asks 'Ot.tap\n1\nW9\nabc')" "A0 E22 Invalid argument exit 1 "
	same "$(capstan read t.tap)" abc
	printf 'Ot.tap\n0\nI1\n1\nSS\nC\n' | capstan-rmt >replies
	same "$(stat -c %s replies)" $((3 + 3 + 2 * (4 + 48) + 3))
	same "$(od -An -j 50 -N 8 -td4 replies | xargs)" "1 0"
}
