# shellcheck shell=bash disable=SC2154
# Real programs. Cartridges in /run/share are read again on the host.

make_tree() {
	mkdir -p tree/sub
	noise 300000 >tree/big
	echo small >tree/sub/small
}

test_tar_verifies_and_restores() {
	make_tree
	attach_new /run/share/tar.cart --flaws 20
	tar -cWf "$tape" tree
	mt-st eod
	tar -cWf "$tape" tree/sub
	tar -cf /run/share/tar.0 tree
	tar -cf /run/share/tar.1 tree/sub

	mt-st rewind
	mkdir back
	tar -xf "${tape/ncst/cst}" -C back
	diff -r tree back/tree
	mt-gnu fsf 1
	same "$(tar -tf "$tape" | xargs)" "tree/sub/ tree/sub/small"
	(($(attribute rewrites) > 0))
}

test_tar_spans_two_cartridges() {
	local change

	noise 700000 >big
	capstan new /run/share/volume2.cart --format qic24 --length 1
	attach_new /run/share/volume1.cart --length 1
	change="capstan load $tape /run/share/volume\$TAR_VOLUME.cart"
	tar -cM -F "$change" -f "$tape" big
	capstan load "$tape" /run/share/volume1.cart
	mkdir back
	tar -xM -F "$change" -f "$tape" -C back
	cmp big back/big
}

test_cpio_and_dd() {
	make_tree
	attach_new /run/share/other.cart --flaws 20
	find tree | cpio -o -H crc --quiet -O "$tape"
	find tree | cpio -o -B --quiet >"$tape"
	noise 9437184 >/run/share/other.2
	dd if=/run/share/other.2 of="$tape" bs=9M iflag=fullblock status=none
	noise 102400 | tee /run/share/other.3 | dd of="$tape" bs=512 iflag=fullblock status=none
	find tree | cpio -o -H crc --quiet >/run/share/other.0
	find tree | cpio -o -B --quiet >/run/share/other.1

	mt-gnu rewind
	mkdir back
	cpio -i -D back --quiet -I "$tape"
	diff -r tree back/tree
	mt-st asf 2
	dd if="$tape" bs=10M status=none | cmp - /run/share/other.2
	dd if="$tape" bs=512 status=none | cmp - /run/share/other.3
}

test_both_mts() {
	attach_new t.cart
	mt-st status >said
	has said "Tape block size 512 bytes. Density code 0x5 "
	has said "\(41010000\)"
	mt-gnu weof 2
	mt-gnu bsf 1
	mt-gnu status >said
	has said "file number = 1"
	mt-st tell >said
	has said "At block 1\."
	mt-st retension
	mt-st seek 2
	mt-gnu rewind
	mt-gnu erase
	exits 2 mt-st fsf 1
	exits 2 mt-st compression 1
	has log "qic24 has no compression"
	mt-gnu offline
	mt-st status >said
	has said DR_OPEN
	mt-st load
	same "$(capstan status "$tape" --json | jq -c '[.state, .flags]')" '["ready",["ONLINE","BOT"]]'
}

test_full_cartridge_ends_in_enospc() {
	local held

	noise 48000000 >in
	attach_new t.cart
	exits 1 dd if=in of="$tape" bs=10240
	has err "No space left on device"
	held=$(sed -n 's/^\([0-9]*\) bytes.*/\1/p' err)
	((held > 45000000 && held < 47000000))
	mt-st rewind
	dd if="$tape" of=back bs=64k status=none
	same "$(stat -c %s back)" "$held"
	cmp -n "$held" in back
}

test_reading_goes_on_after_damage() {
	noise 512000 >in
	capstan new t.cart --format qic24 --read-errors 20
	capstan write t.cart in in
	capstan damage t.cart --dropouts 12
	exits 1 capstan read t.cart
	mv out expected
	attach t.cart
	dd if="$tape" of=back bs=512 conv=noerror,sync 2>said
	cmp back expected
	same "$(grep -c "Input/output error" said)" "$(grep -c "is lost" log)"
	(($(attribute blocks_lost) > 0 && $(attribute read_retries) > 0))
	mt-st rewind
	mt-st fsf 2
	same "$(attribute address)" 2002
}
