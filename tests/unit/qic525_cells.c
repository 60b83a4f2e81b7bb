// SPDX-License-Identifier: GPL-2.0
/* What the QIC-525 writer leaves on tape, measured against the standard. */
#include <fec.h>
#include <stdlib.h>

#include "support/fixture.h"
#include "support/qic_oracle.h"
#include "support/rig.h"

#define FIELD	       1032
#define CONTROL	       1024
#define CELLS(mm)      ((mm) / 0.00127)
#define DIRECTORY_LANE 26

/* The good blocks of a tape, by address. */
static u8 blocks[4096][FIELD];
static u32 block_count;
static u64 recordings, pauses_in_frames;

static u32 address_of(const struct recording *r)
{
	return get_be(r->field + CONTROL + 1, 3) & 0xfffff;
}

/*
 * 6.3, 6.4. Returns where the first block's preamble can have started, at the
 * earliest.
 */
static double check_burst(const u8 *cells, u32 lane,
			  const struct recording *first, double marker)
{
	size_t start = span_of(cells, first->marker, 0);

	if (lane >= 12 && lane != DIRECTORY_LANE)
		return (double)start;
	ck_between(start, 0, CELLS(381));
	for (size_t at = start; (double)at < marker + CELLS(76); at++)
		ck_quiet(cells[at] == (lane >= 2 || (at - start) % 2 == 0));
	return lane < 2 ? (double)(first->marker - first->ones_before) :
			  (double)first->marker - 26417;
}

/* 6.5, 6.6, 9.3.2, 9.3.7. */
static void check_limits(const struct capstan_geometry *g, const u8 *cells,
			 u32 lane, const struct recording *found, size_t count,
			 bool full)
{
	static const u32 by_the_hole = 1 << 1 | 1 << 3 | 1 << 5 | 1 << 13 |
				       1 << 15 | 1 << 19;
	double marker = (double)(lane % 2 ? g->track_cells - g->early_warning :
					    g->load_point);
	double far_marker = marker + (double)(g->early_warning - g->load_point);
	double start = check_burst(cells, lane, found, marker);
	double end =
		(double)(found[count - 1].end + found[count - 1].ones_after);

	ck_quiet(capstan_is_reverse(g, lane) == lane % 2);
	ck_between(start - marker, CELLS(76), CELLS(101));
	ck_between((double)found->marker - start, 24000, 36000);
	ck_between(found[count - 1].ones_after, 8800, 13600);
	if (by_the_hole >> lane & 1)
		ck_between(far_marker - end, CELLS(2.5),
			   full ? CELLS(101) : far_marker);
	else
		ck_between(end, 0, far_marker + CELLS(lane % 2 ? 686 : 914));

	for (size_t i = 1; i < count; i++) {
		ck_quiet(found[i].marker - found[i].ones_before ==
			 found[i - 1].end);
		if (found[i].ones_before <= 620) {
			ck_between(found[i].ones_before, 410, 620);
		} else {
			ck_between(found[i].ones_before, 5900 + 8800,
				   8750 + 13600);
			pauses_in_frames += address_of(&found[i]) % 16 != 0;
		}
	}
}

static void read_lanes(u32 first, u32 last, bool full)
{
	struct transport *t = open_transport();
	const struct capstan_geometry *g = &t->cartridge.geometry;

	block_count = 0;
	for (u32 lane = first; lane <= last; lane++) {
		u8 *cells = read_track(t, lane, 0);
		struct recording *found;
		size_t count = find_recordings(cells, g->track_cells, FIELD,
					       &found);

		ck_quiet(count > 0);
		check_limits(g, cells, lane, found, count, full);
		recordings += count;
		for (const struct recording *r = found; r < found + count;
		     r++) {
			if (!r->valid ||
			    slow_crc(r->field, FIELD, 0x140a0445, 32))
				continue;
			ck_quiet(r->field[CONTROL + 1] >> 4 ==
				 min(lane, 25) / 2);
			ck_quiet(address_of(r) <= block_count + 1);
			if (address_of(r) == block_count)
				memcpy(blocks[block_count++], r->field, FIELD);
		}
		free(found);
		free(cells);
	}
	t->ops->close(t);
}

static void check_parity(void)
{
	void *fec = init_rs_char(8, 0x187, 0, 1, 2, 255 - 16);

	ck_quiet(block_count % 16 == 0);
	for (u32 frame = 0; frame < block_count; frame += 16) {
		for (int column = 0; column <= CONTROL; column++) {
			u8 word[16], parity[2];

			for (int row = 0; row < 16; row++)
				word[row] = blocks[frame + row][column];
			encode_rs_char(fec, word, parity);
			ck_quiet(!memcmp(parity, word + 14, 2));
		}
	}
	free_rs_char(fec);
}

/* The types of the blocks after the Identifier frame, in hexadecimal. */
static const char *types(void)
{
	static char text[256];
	size_t length = 0;

	for (u32 n = 16; n < block_count && length + 1 < sizeof(text); n++)
		if (n % 16 < 14)
			text[length++] =
				"0123456789abcdef"[blocks[n][CONTROL] & 15];
	text[length] = '\0';
	return text;
}

static void open_short_tape(struct drive *drive)
{
	make_cart("qic525", (struct blank_order){ .length_mm = 2000 });
	open_drive(drive);
}

static void close_and_read(struct drive *drive)
{
	ck_ok(drive_flush(drive, true));
	drive_unload(drive);
	read_lanes(0, 0, false);
	check_parity();
}

START_TEST(frame_matches_the_vectors)
{
	struct drive drive;
	u8 ramp[1024];

	for (size_t i = 0; i < sizeof(ramp); i++)
		ramp[i] = i;
	open_short_tape(&drive);
	ck_ok(drive_write(&drive, ramp, 1024));
	ck_ok(drive_write(&drive, ramp, 392));
	write_filemark(&drive);
	close_and_read(&drive);

	ck_assert_uint_eq(block_count, 32);
	ck_assert_mem_eq(blocks[16] + CONTROL,
			 "\x00\x00\x00\x10\x11\x56\x1c\x0f", 8);
	ck_assert_mem_eq(blocks[17] + 1023,
			 "\x88\x05\x00\x00\x11\x5e\xe8\xcf\xd7", 9);
	ck_assert_mem_eq(blocks[18] + CONTROL,
			 "\x08\x00\x00\x12\x50\xa2\xb2\xd5", 8);
	ck_assert_mem_eq(blocks[30], "\x00\x7a\xf4\x8e", 4);
	ck_assert_mem_eq(blocks[30] + 1023,
			 "\x51\x4f\x00\x00\x1e\x9d\xfa\xae\x18", 9);
	ck_assert_mem_eq(blocks[31] + 1023,
			 "\x26\x4b\x00\x00\x1f\x60\x1b\xb4\x72", 9);
}
END_TEST

START_TEST(identifier_frame_describes_the_drive)
{
	struct drive drive;

	open_short_tape(&drive);
	write_filemark(&drive);
	close_and_read(&drive);
	for (int n = 0; n < 14; n++)
		ck_assert_uint_eq(blocks[n][CONTROL], 0x0a);
	ck_assert_mem_eq(blocks[0], "QIC-525 CAPSTAN ", 16);
	ck_assert(blocks[1][0] == 1 && blocks[1][1] == 0x80 &&
		  blocks[1][4] == 31 && blocks[1][511] == ' ');
	ck_assert_mem_eq(blocks[1] + 8, "CAPSTAN ", 8);
	ck_assert(blocks[2][3] == 8 && blocks[2][4] == 0x11 &&
		  blocks[2][12] == 0x0f && !(blocks[2][14] & 0x80));
	ck_assert_uint_eq(span_of(blocks[2] + blocks[2][0] + 1, 512, ' '),
			  511 - blocks[2][0]);
	ck_assert_mem_eq(blocks[5], "\x01\x00\x00\x01\x00 ", 6);
}
END_TEST

START_TEST(host_blocks_take_the_types_of_table_9_5)
{
	static const size_t sizes[] = { 4096, 2051, 1673, 512,	512,
					512,  256,  768,  1023, 1 };
	struct drive drive;

	open_short_tape(&drive);
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++)
		write_records(&drive, 1, sizes[i], 1);
	ck_ok(drive_write_mark(&drive, OBJECT_SETMARK));
	write_filemark(&drive);
	close_and_read(&drive);
	ck_assert_str_eq(types(), "1110"
				  "114"
				  "16"
				  "2"
				  "6"
				  "5"
				  "7"
				  "7"
				  "4"
				  "c8"
				  "99999999999");
	ck_assert(blocks[22][1023] == 3 && blocks[24][1023] == 0x89 &&
		  blocks[26][1023] == 0);
}
END_TEST

START_TEST(cancel_mark_hides_the_second_of_two_final_marks)
{
	struct drive drive;

	open_short_tape(&drive);
	write_records(&drive, 1, 1024, 1);
	write_filemark(&drive);
	ck_ok(drive_space_marks(&drive, OBJECT_FILEMARK, -1));
	ck_assert_int_eq(drive_write(&drive, "x", 1), -EPERM);
	ck_ok(drive_space_marks(&drive, OBJECT_FILEMARK, 1));
	write_filemark(&drive);
	ck_ok(drive_space_marks(&drive, OBJECT_FILEMARK, -1));
	write_records(&drive, 1, 1024, 1);
	for (int i = 0; i < 3; i++)
		ck_ok(drive_write_mark(&drive, OBJECT_FILEMARK));
	ck_ok(drive_space_marks(&drive, OBJECT_FILEMARK, -1));
	ck_assert_int_eq(drive_write(&drive, "x", 1), -EPERM);
	close_and_read(&drive);
	ck_assert_str_eq(types(), "08999999999999"
				  "89999999999999"
				  "f0888999999999");

	open_drive(&drive);
	expect_records(&drive, 1, 1024, 1);
	expect_object(&drive, OBJECT_FILEMARK);
	expect_records(&drive, 1, 1024, 1);
	drive_unload(&drive);
}
END_TEST

START_TEST(groups_have_the_headers_of_9_9_5)
{
	static u8 zeros[40000];
	struct drive drive;

	open_short_tape(&drive);
	ck_ok(drive_set_compression(&drive, true));
	ck_ok(drive_write(&drive, "ABAAAAAACABABABA", 16));
	ck_ok(drive_write_mark(&drive, OBJECT_FILEMARK));
	write_records(&drive, 1, 1, 1);
	ck_ok(drive_write(&drive, zeros, sizeof(zeros)));
	drive.fixed_blocks = true;
	for (int i = 0; i < 5; i++)
		ck_ok(drive_write(&drive, zeros, 512));
	close_and_read(&drive);

	ck_assert(blocks[2][14] & 0x80);
	ck_assert_str_eq(types(), "4841444"
				  "9999999");
	ck_assert_mem_eq(
		blocks[16],
		"\x6a\x01\x00\x10\x00\x01\0\0\0\0\x20\x90\x88\x38\x1c\x21\xe2\x5c\x15\x80",
		20);
	ck_assert_mem_eq(blocks[18], "\xea\x00\x00\x01\x00\x01\0\0\0\x02", 10);
	ck_assert_mem_eq(blocks[19], "\x4a\x01\x80\x00\x00\x01\0\0\0\x03", 10);
	ck_assert_mem_eq(blocks[21], "\x2a\x01\x1c\x40\x00\x01\0\0\0\x03", 10);
	ck_assert_mem_eq(blocks[22], "\x6a\x01\x02\x00\x00\x05\0\0\0\x04", 10);
}
END_TEST

static bool one_in_nine(u64 n)
{
	return capstan_mix(n) % 9 == 0;
}

static void fill_tape(struct drive *drive)
{
	u8 data[3000] = {};
	int ret;

	do {
		ret = drive_write(drive, data,
				  1 + capstan_mix(drive->at.address) %
						  sizeof(data));
		if (drive->at.address % 50 == 0)
			ck_ok(drive_flush(drive, false));
	} while (!ret);
	ck_assert_int_eq(ret, -ENOSPC);
	write_filemark(drive);
}

/* Bit 0: bad blocks. Bit 1: two partitions. */
START_TEST(full_tape_meets_the_standard)
{
	struct volume_counts counts;
	struct drive drive;
	struct rig *rig;
	u32 warned = 0;

	make_cart("qic525", (struct blank_order){ .length_mm = 900 + _i });
	rig = open_rig();
	mount_drive(&drive, &rig->transport);
	if (_i & 2)
		ck_ok(drive_make_partitions(&drive, 1));
	rig->spoil = _i & 1 ? one_in_nine : NULL;
	fill_tape(&drive);
	counts = drive_counts(&drive);
	drive_unload(&drive);

	read_lanes(0, _i & 2 ? 24 : 25, true);
	check_parity();
	ck_assert_uint_eq(block_count, counts.written);
	ck_assert_uint_eq(recordings, counts.written + counts.rewrites);
	ck_assert((counts.rewrites > 0) == (_i & 1));
	ck_assert(_i & 1 || !pauses_in_frames);

	/* The early-warning flag comes on once, near the end. */
	for (u32 n = 0; n < block_count; n += 16) {
		ck_quiet(!(blocks[n][CONTROL] & 0x70) &&
			 (!warned || blocks[n][CONTROL] >> 7));
		warned += blocks[n][CONTROL] >> 7;
	}
	ck_between(warned, 1, block_count / 16.0 / 5);
}
END_TEST

START_TEST(directory_partition_is_track_25_forward)
{
	struct drive drive;

	open_short_tape(&drive);
	ck_ok(drive_make_partitions(&drive, 100));
	ck_ok(drive_set_compression(&drive, true));
	ck_ok(drive_select_partition(&drive, 1));
	write_records(&drive, 3, 1024, 1);
	write_filemark(&drive);
	/* Track 0's erase bar must leave it alone. */
	ck_ok(drive_select_partition(&drive, 0));
	write_records(&drive, 300, 1024, 2);
	write_filemark(&drive);
	drive_unload(&drive);

	read_lanes(DIRECTORY_LANE, DIRECTORY_LANE, false);
	check_parity();
	ck_assert_mem_eq(blocks[0], "QIC-525 ", 8);
	ck_assert_str_eq(types(), "00089999999999");

	/* Either partition alone says that there are two. */
	open_drive(&drive);
	ck_ok(drive_select_partition(&drive, _i));
	ck_ok(drive_erase(&drive, true));
	drive_unload(&drive);
	open_drive(&drive);
	ck_ok(drive_select_partition(&drive, !_i));
	expect_records(&drive, 3, 1024, 1 + _i);
	drive_unload(&drive);
}
END_TEST

START_TEST(forced_streaming_repeats_the_last_block)
{
	struct drive drive;
	struct rig *rig;
	u64 repeats = 0;

	make_cart("qic525",
		  (struct blank_order){ .length_mm = 3000, .options = _i });
	rig = open_rig();
	rig->transport.paced = true;
	mount_drive(&drive, &rig->transport);
	write_records(&drive, 15, 1024, 1);
	while (drive_idle(&drive) > 0)
		repeats++;
	ck_assert(_i ? repeats > 17 : !repeats);
	write_records(&drive, 2, 1024, 1);
	close_and_read(&drive);
	ck_assert_uint_eq(recordings, 48 + repeats);

	open_drive(&drive);
	expect_records(&drive, 17, 1024, 1);
	expect_object(&drive, OBJECT_END);
	drive_unload(&drive);
}
END_TEST

TESTS("qic525-cells")
{
	tcase_add_test(tests, frame_matches_the_vectors);
	tcase_add_test(tests, identifier_frame_describes_the_drive);
	tcase_add_test(tests, host_blocks_take_the_types_of_table_9_5);
	tcase_add_test(tests, cancel_mark_hides_the_second_of_two_final_marks);
	tcase_add_test(tests, groups_have_the_headers_of_9_9_5);
	tcase_add_loop_test(tests, full_tape_meets_the_standard, 0, 4);
	tcase_add_loop_test(tests, directory_partition_is_track_25_forward, 0,
			    2);
	tcase_add_loop_test(tests, forced_streaming_repeats_the_last_block, 0,
			    2);
}
