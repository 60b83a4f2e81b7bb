// SPDX-License-Identifier: GPL-2.0
/* What the QIC-24 writer leaves on tape, measured against ECMA-98. */
#include <stdlib.h>

#include "support/fixture.h"
#include "support/qic_oracle.h"
#include "support/rig.h"

#define FIELD	       518
#define CELLS(mm)      ((mm) / 0.00254)
#define CONTROL_BLOCKS 1

struct track {
	u8 *cells;
	struct recording *found;
	size_t count;
	double first_marker; /* LP on an even track, EW on an odd one */
	double last_marker;
};

static struct track load_track(u32 number)
{
	struct transport *t = open_transport();
	const struct capstan_geometry *g = &t->cartridge.geometry;
	struct track track = { .cells = read_track(t, number, 0) };

	ck_quiet(capstan_is_reverse(g, number) == number % 2);
	track.count = find_recordings(track.cells, g->track_cells, FIELD,
				      &track.found);
	track.first_marker =
		(double)(number % 2 ? g->track_cells - g->early_warning :
				      g->load_point);
	track.last_marker = track.first_marker +
			    (double)(g->early_warning - g->load_point);
	t->ops->close(t);
	return track;
}

static void free_track(struct track *track)
{
	free(track->cells);
	free(track->found);
}

static bool is_good(const struct recording *r)
{
	return r->valid && !slow_crc(r->field, FIELD, 0x1021, 16);
}

static bool is_control(const struct recording *r)
{
	return r->field[513] >> 4 == 1;
}

static u32 number_of(const struct recording *r)
{
	return get_be(r->field + 513, 3) & 0xfffff;
}

/* 12.2.4 to 12.2.6, and 15.1.1 for the long preamble. */
static void check_track_limits(const struct track *track, u32 number)
{
	const struct recording *first = track->found;
	const struct recording *last = track->found + track->count - 1;
	double start = (double)(first->marker - first->ones_before);

	if (!number) {
		/* The burst runs into the preamble, so only their sum shows. */
		ck_between(start, 0, CELLS(381));
		ck_between(first->marker,
			   track->first_marker + CELLS(76.2) + 15000,
			   track->first_marker + CELLS(101.6) + 30000);
	} else {
		ck_between(first->ones_before, 15000, 30000);
		ck_between(start - track->first_marker,
			   CELLS(number % 2 ? 25.4 : 76.2),
			   CELLS(number % 2 ? 50.8 : 101.6));
	}
	ck_between(last->ones_after, 3500, 7000);

	if (number != 1 && number != 7) {
		ck_between(last->end + last->ones_after, 0,
			   track->last_marker +
				   CELLS(number % 2 ? 685.8 : 914.4));
		return;
	}
	if (is_control(last) && last->field[1] != 3) {
		ck_between(last->marker, track->last_marker + CELLS(2.54),
			   track->last_marker + CELLS(685.8));
		ck_between(last->ones_before, 3000 + 15000, 3500 + 30000);
		last--;
	}
	ck_between(track->last_marker - (double)(last->end + 3500), CELLS(2.54),
		   CELLS(101.6));
}

/* 15.1.1, 15.1.6, 15.2.2. Returns how many pauses there are. */
static size_t check_spacing(const struct track *track, u32 number)
{
	size_t pauses = 0;

	for (size_t i = 1; i < track->count; i++) {
		const struct recording *r = &track->found[i];
		bool closing = i + 1 == track->count && is_control(r) &&
			       r->field[1] != 3;

		ck_quiet(r->marker - r->ones_before == r[-1].end);
		if (closing && (number == 1 || number == 7))
			continue;
		if (r->ones_before > 320 || r[-1].filemark_cells || closing) {
			ck_between(r->ones_before, 3000 + 3500, 3500 + 7000);
			pauses++;
		} else {
			ck_between(r->ones_before, 5 + 120, 20 + 300);
		}
	}
	return pauses;
}

/* The reader of clause 19, and what it has made of the tape so far. */
struct reading {
	u32 tracks;
	bool control_blocks;
	u32 next;
	u64 address;
	u64 filemarks;
	u64 bad;
	u64 recordings;
	u64 pauses;
	bool announced;
};

static void check_control(struct reading *reading, const struct recording *r)
{
	ck_quiet(reading->control_blocks && r->field[0] == reading->tracks &&
		 r->field[1] <= 3);
	ck_quiet(get_be(r->field + 2, 2) ==
		 (r->field[1] == 3 ? reading->filemarks : 0));
	ck_quiet(span_of(r->field + 4, 508, 0) == 508);
	reading->announced |= r->field[1] == 3;
}

static void read_recording(struct reading *reading, const struct recording *r,
			   u32 track)
{
	u8 expected[512];

	reading->recordings++;
	reading->bad += !is_good(r);
	if (!is_good(r))
		return;
	ck_quiet(r->field[512] == track && r->field[513] >> 4 <= 1);
	ck_quiet(number_of(r) < reading->next + 2);
	if (number_of(r) != reading->next)
		return;
	reading->next++;
	if (is_control(r)) {
		check_control(reading, r);
		return;
	}
	fill_random(expected, sizeof(expected), 7, reading->address++);
	if (r->filemark_cells) {
		ck_quiet(reading->announced == reading->control_blocks);
		reading->announced = false;
		reading->filemarks++;
	} else {
		ck_quiet(!memcmp(r->field, expected, sizeof(expected)));
	}
}

static void check_tape(struct reading *reading)
{
	reading->next = 1;
	for (u32 number = 0; number < reading->tracks; number++) {
		struct track track = load_track(number);
		const struct recording *last = &track.found[track.count - 1];

		ck_quiet(track.count > 0);
		check_track_limits(&track, number);
		reading->pauses += check_spacing(&track, number);
		if (reading->control_blocks) {
			ck_quiet(is_control(track.found) &&
				 track.found->field[1] == 1);
			ck_quiet(number + 1 == reading->tracks ||
				 (is_control(last) && !(last->field[1] & 1)));
		}
		for (size_t i = 0; i < track.count; i++)
			read_recording(reading, &track.found[i], number);
		free_track(&track);
	}
}

static u64 schedule;

static bool one_in_seven(u64 n)
{
	return capstan_mix(schedule + n) % 7 == 0;
}

static bool one_in_eleven(u64 n)
{
	return capstan_mix(~schedule + n) % 11 == 0;
}

/* Files of many sizes, some flushed, until the tape is full. */
static struct place fill_tape(struct drive *drive, u64 seed)
{
	u8 data[512];
	int ret = 0;

	while (!ret) {
		u64 choice = next_random(&seed) % 40;

		fill_random(data, sizeof(data), 7, drive->at.address);
		ret = drive_write(drive, data, sizeof(data));
		if (!ret && choice < 2)
			ck_ok(drive_write_mark(drive, OBJECT_FILEMARK));
		if (choice == 1 || choice == 2)
			ck_ok(drive_flush(drive, false));
	}
	ck_assert_int_eq(ret, -ENOSPC);
	write_filemark(drive);
	return drive->at;
}

/*
 * Bit 0: four tracks. Bit 1: control blocks. Bit 2: bad blocks. Bit 3:
 * underruns.
 */
START_TEST(full_tape_meets_the_standard)
{
	struct reading reading = { .tracks = _i & 1 ? 4 : 9,
				   .control_blocks = _i & 2 };
	struct volume_counts counts;
	struct drive drive;
	struct place end;
	struct rig *rig;

	make_cart(_i & 1 ? "qic24-4" : "qic24",
		  (struct blank_order){ .length_mm = 500 + 7 * _i,
					.options = _i & 2 ? CONTROL_BLOCKS :
							    0 });
	schedule = capstan_mix(_i);
	rig = open_rig();
	rig->spoil = _i & 4 ? one_in_seven : NULL;
	rig->underrun = _i & 8 ? one_in_eleven : NULL;
	mount_drive(&drive, &rig->transport);
	end = fill_tape(&drive, schedule);
	counts = drive_counts(&drive);
	drive_unload(&drive);

	check_tape(&reading);
	ck_assert_uint_eq(reading.address, end.address);
	ck_assert_uint_eq(reading.filemarks, end.filemarks);
	ck_assert_uint_eq(reading.next - 1, counts.written);
	ck_assert_uint_eq(reading.recordings, counts.written + counts.rewrites);
	ck_assert((reading.bad > 0) == !!(_i & 4));
	ck_assert((counts.underruns > 0) == !!(_i & 8));
	ck_assert_uint_ge(reading.pauses + reading.tracks, counts.underruns);

	/* Our own reader must see the same. */
	open_drive(&drive);
	ck_assert_int_eq(drive_locate(&drive, NO_LIMIT), DRIVE_AT_END);
	ck_assert_mem_eq(&drive.at, &end, sizeof(end));
	ck_assert_uint_eq(drive_counts(&drive).lost, 0);
	ck_assert_uint_eq(drive_counts(&drive).rewritten, counts.rewrites);
	drive_unload(&drive);
}
END_TEST

START_TEST(blocks_have_the_crcs_of_the_vectors)
{
	struct track track;
	struct drive drive;
	u8 ramp[512];

	for (size_t i = 0; i < sizeof(ramp); i++)
		ramp[i] = i;
	make_cart("qic24",
		  (struct blank_order){ .length_mm = 500, .options = _i });
	open_drive(&drive);
	ck_ok(drive_write(&drive, ramp, sizeof(ramp)));
	write_filemark(&drive);
	drive_unload(&drive);

	track = load_track(0);
	if (_i == CONTROL_BLOCKS) {
		ck_assert_mem_eq(track.found[0].field, "\x09\x01\0\0", 4);
		ck_assert_mem_eq(track.found[0].field + 512,
				 "\x00\x10\x00\x01\xdf\x8b", 6);
	} else {
		ck_assert_uint_eq(track.count, 2);
		ck_assert_mem_eq(track.found[0].field + 512,
				 "\0\0\0\x01\xf9\xb3", 6);
		ck_assert_mem_eq(track.found[1].field + 512,
				 "\0\0\0\x02\x19\x2e", 6);
		ck_assert(track.found[1].filemark_cells);
	}
	free_track(&track);
}
END_TEST

static bool is_blank(const struct track *track, double from, double to)
{
	return span_of(track->cells + (size_t)from, (size_t)(to - from), 0) ==
	       (size_t)(to - from);
}

static void write_short_over_long(u64 records)
{
	struct drive drive;

	make_cart("qic24", (struct blank_order){ .length_mm = 20000 });
	open_drive(&drive);
	write_records(&drive, 6000, 512, 1);
	write_filemark(&drive);
	ck_ok(drive_rewind(&drive, false));
	write_records(&drive, records, 512, 2);
	write_filemark(&drive);
	drive_unload(&drive);

	open_drive(&drive);
	expect_records(&drive, records, 512, 2);
	expect_object(&drive, OBJECT_FILEMARK);
	ck_assert(!expect_object(&drive, OBJECT_END).cut_short);
	drive_unload(&drive);
}

START_TEST(short_write_erases_only_what_it_must)
{
	struct track first, second, third;
	double end, length;

	write_short_over_long(10);
	first = load_track(0);
	second = load_track(1);
	third = load_track(2);
	end = (double)(first.found[10].end + first.found[10].ones_after);
	length = second.last_marker + first.first_marker;

	/* Clause 16, and the erase bar beside it. */
	ck_assert(is_blank(&first, end, end + CELLS(1143)));
	ck_assert(is_blank(&third, 0, end + CELLS(1143)));
	ck_assert(is_blank(&second, length - end - CELLS(1143), length));

	/*
	 * The old recording goes on within 256 kB on this track, and sooner
	 * beside it.
	 */
	ck_assert_uint_gt(first.count, 11);
	ck_between(number_of(&first.found[11]), 100, 11 + 500 + 1);
	ck_between(third.found[0].marker, end, end + CELLS(1143 + 30));
	free_track(&first);
	free_track(&second);
	free_track(&third);
}
END_TEST

START_TEST(erased_stretch_goes_on_along_the_next_track)
{
	struct track second, third;
	const struct recording *mark;
	double left;

	/* The mark falls some 40 blocks before the end of track 1. */
	write_short_over_long(2960);
	second = load_track(1);
	third = load_track(2);
	mark = &second.found[second.count - 1];
	ck_assert(mark->filemark_cells);
	left = second.last_marker - (double)mark->end;
	ck_between(left, 0, CELLS(1000));
	ck_assert(is_blank(&third, 0, third.first_marker + CELLS(1143)));
	free_track(&second);
	free_track(&third);
}
END_TEST

static u64 bad_copies;

/* Block 3 is commit 3; each rewrite comes after one copy of block 4. */
static bool spoil_third_block(u64 n)
{
	return n >= 3 && n % 2 && n < 3 + 2 * bad_copies;
}

START_TEST(sixteen_rewrites_are_the_limit)
{
	struct rig *rig;
	struct drive drive;
	struct track track;
	size_t copies = 0;
	u8 data[512] = {};

	bad_copies = _i;
	make_cart("qic24", (struct blank_order){ .length_mm = 1000 });
	rig = open_rig();
	rig->spoil = spoil_third_block;
	mount_drive(&drive, &rig->transport);
	write_records(&drive, 3, 512, 7);
	ck_assert_int_eq(drive_write(&drive, data, sizeof(data)),
			 bad_copies > 16 ? -EIO : 0);
	ck_assert(bad_copies <= 16 ||
		  strstr(error_text(), "after 16 rewrites"));
	ck_ok(drive_flush(&drive, true));
	drive_unload(&drive);

	track = load_track(0);
	for (size_t i = 0; i < track.count; i++)
		copies += number_of(&track.found[i]) == 3;
	ck_assert_uint_eq(copies, 17);
	free_track(&track);

	open_drive(&drive);
	expect_records(&drive, 2, 512, 7);
	expect_object(&drive, bad_copies > 16 ? OBJECT_LOST : OBJECT_RECORD);
	drive_unload(&drive);
}
END_TEST

START_TEST(full_cartridge_holds_what_the_standard_implies)
{
	struct drive drive;
	u64 records = 0;
	u8 data[512];

	make_cart(_i ? "qic24-4" : "qic24", (struct blank_order){});
	open_drive(&drive);
	do
		fill_random(data, sizeof(data), 7, records);
	while (!drive_write(&drive, data, sizeof(data)) && ++records);
	ck_assert_int_eq(drive_write(&drive, data, sizeof(data)), -ENOSPC);
	write_filemark(&drive);
	drive_unload(&drive);
	ck_between(records * 512, _i ? 20.0e6 : 45e6, _i ? 20.9e6 : 47e6);

	open_drive(&drive);
	expect_records(&drive, records, 512, 7);
	expect_object(&drive, OBJECT_FILEMARK);
	expect_object(&drive, OBJECT_END);
	drive_unload(&drive);
}
END_TEST

TESTS("qic24-cells")
{
	tcase_add_loop_test(tests, full_tape_meets_the_standard, 0, 64);
	tcase_add_loop_test(tests, blocks_have_the_crcs_of_the_vectors, 0, 2);
	tcase_add_test(tests, short_write_erases_only_what_it_must);
	tcase_add_test(tests, erased_stretch_goes_on_along_the_next_track);
	tcase_add_loop_test(tests, sixteen_rewrites_are_the_limit, 16, 18);
	tcase_add_loop_test(tests,
			    full_cartridge_holds_what_the_standard_implies, 0,
			    2);
}
