// SPDX-License-Identifier: GPL-2.0
/* What the DLT 1 writer leaves on tape, measured against ISO/IEC 13421. */
#include <fec.h>
#include <stdlib.h>

#include "format/dlt1/block.h"
#include "support/dlt1_oracle.h"
#include "support/fixture.h"
#include "support/rig.h"

#define CELLS(mm) ((mm) / 0.000299)
#define BOT	  CELLS(2692)
#define SHORT_GAP 1
#define SKEW	  2

#define CF1(r, first, width) dlt_bits((r)->field + DLT_CF1, first, width)
#define CF2(r, first, width) dlt_bits((r)->field + DLT_CF2, first, width)
#define TYPE(r)		     CF1(r, 0, 3)
#define OFFSET(r)	     CF2(r, 8, 4)

START_TEST(field_vectors)
{
	u8 group[512] = "123456789", bytes[12], cells[8];

	ck_assert_uint_eq(dlt1_edc(group), 0x92e5);
	ck_assert_uint_eq(dlt1_edc(memset(group, 0xff, 512)), 0x0045);
	dlt1_pack_cf1(&(struct dlt1_cf1){ DLT1_DATA, 1, 0, 1, 5, 2, 1000, 0,
					  10240 },
		      bytes);
	ck_assert_mem_eq(bytes,
			 "\x69\x01\x00\x00\x01\xfa\x00\x00\x00\x00\x0a\x00",
			 12);
	ck_assert_uint_eq(dlt1_unpack_cf1(bytes).record_bytes, 10240);
	dlt1_pack_cf2(&(struct dlt1_cf2){ 4667, 7, 0, 4667, 467, 0, 3, 1, 13 },
		      bytes);
	ck_assert_mem_eq(bytes, "\x3b\x67\x47\x02\xd3\x01\xc0\x36", 8);
	/* 01 01 01 01 00 01 01 00 */
	mfm_encode((const u8 *)"\xff\xff\xff\x6f", 4, cells);
	ck_assert_mem_eq(cells + 4, "\x55\x55\x55\x14", 4);
}
END_TEST

struct track {
	struct dlt_recording *channel[2];
	size_t count;
};

/* From @from to @to mm, there is a transition every @period cells, or none. */
static void check_tone(const u8 *cells, double origin, double from, double to,
		       u32 period)
{
	size_t start = (size_t)(origin + CELLS(from));
	size_t length = (size_t)CELLS(to - from);

	ck_quiet(period ? span_of(cells + start, length, 0) < period :
			  span_of(cells + start, length, 0) == length);
	ck_quiet(!period || !memcmp(cells + start, cells + start + period,
				    length - period));
	ck_quiet(period < 4 ||
		 memcmp(cells + start, cells + start + 2, 8) != 0);
}

/* 12.4.3, 12.5.5, each within its tolerance. */
static struct track load_track(u32 number)
{
	struct transport *t = open_transport();
	u64 length = t->cartridge.geometry.track_cells;
	double marker = number % 2 ? 0 : BOT;
	struct track track;

	ck_quiet(capstan_is_reverse(&t->cartridge.geometry, number) ==
		 number % 2);
	for (u32 c = 0; c < 2; c++) {
		u8 *cells = read_track(t, number, c);
		size_t count = dlt_find_recordings(cells,
						   (u64)(marker + CELLS(1900)),
						   length, &track.channel[c]);

		ck_quiet(count > 0 && (!c || count == track.count));
		track.count = count;
		check_tone(cells, marker, 0, 1200, 0);
		check_tone(cells, marker, 1240, 1790, 2);
		check_tone(cells, marker, 1820, 3060, 0);
		ck_between(track.channel[c][0].start, marker + CELLS(3073),
			   marker + CELLS(3073 + 76));
		ck_between(track.channel[c][count - 1].start + 34432, 0,
			   marker + (double)length - BOT - CELLS(1524));
		if (!number) {
			check_tone(cells, BOT, -2380, -2115, 2);
			check_tone(cells, BOT, -2100, -920, 4);
			check_tone(cells, BOT, -905, 0, 0);
		}
		free(cells);
	}
	t->ops->close(t);
	return track;
}

static void free_track(struct track *track)
{
	free(track->channel[0]);
	free(track->channel[1]);
}

START_TEST(first_block_matches_the_vectors)
{
	struct transport *t;
	struct drive drive;
	struct track track;
	u8 *cells;
	double bot;

	make_cart("dlt1", (struct blank_order){ .length_mm = 500 });
	open_drive(&drive);
	ck_ok(drive_write(&drive, "123456789", 9));
	write_filemark(&drive);
	drive_unload(&drive);

	track = load_track(0);
	ck_assert_uint_eq(track.count, 21);
	ck_assert_mem_eq(track.channel[0]->field + 512, "\xe5\x92", 2);
	ck_assert_mem_eq(track.channel[0]->field + DLT_CF1,
			 "\x29\0\0\0\x40\0\0\0\x40\x02\0\0"
			 "\0\x01\0\0\x01\0\xc0\0"
			 "\xc1\xf8\xcb\x7a\xe5\x13\xe3\x0d",
			 28);
	ck_assert_mem_eq(track.channel[1]->field + DLT_CRC,
			 "\x76\x7b\xcd\x40\xed\xba\x05\x63", 8);
	free_track(&track);

	t = open_transport();
	cells = read_track(t, 24, 1);
	bot = (double)t->cartridge.geometry.track_cells - BOT;
	check_tone(cells, bot, 0, 905, 0);
	check_tone(cells, bot, 920, 1210, 2);
	check_tone(cells, bot, 1225, 2380, 4);
	free(cells);
	t->ops->close(t);
}
END_TEST

/* What a reader of the standard has made of the tape so far. */
struct reading {
	u32 options;
	u32 objects;
	u32 marks;
	u32 block_number;
	bool after_mark;
	bool logical_end;
	bool warned;
	u64 rewrites;
	u64 k_bits;
	u32 fillers;
};

static size_t size_of(u64 address)
{
	return address == 40 ? 140 * 4096 : 1 + capstan_mix(address) % 12000;
}

/* 13.3, 13.6.3, 13.6.4 */
static void check_data(struct reading *reading,
		       const struct dlt_recording *const *halves)
{
	size_t size = size_of(reading->objects);
	u8 *record = calloc(1, size + 4096);
	bool last = (reading->block_number + 1) * 4096ULL >= size;

	fill_random(record, size, 7, reading->objects);
	for (size_t group = 0; group < 8; group++) {
		const u8 *data = halves[group / 4]->field + group % 4 * 514;

		ck_quiet(!memcmp(data,
				 record + reading->block_number * 4096ULL +
					 group * 512,
				 512));
		ck_quiet(get_le(data + 512, 2) == dlt_edc(data));
	}
	free(record);
	ck_quiet(CF1(*halves, 3, 1) == last &&
		 CF1(*halves, 31, 7) == reading->block_number % 128 &&
		 CF1(*halves, 70, 20) == size);
	reading->block_number = last ? 0 : reading->block_number + 1;
	reading->objects += last;
}

static void check_block(struct reading *reading,
			const struct dlt_recording *const *halves, u32 track)
{
	const struct dlt_recording *r = *halves;
	bool mark = TYPE(r) == 2;

	ck_quiet(CF1(r, 5, 1) && !CF1(r, 63, 7) && !CF1(r, 90, 6) &&
		 TYPE(r) <= 2);
	ck_quiet(CF1(r, 4, 1) >= reading->warned &&
		 (track == 23 || !CF1(r, 4, 1)));
	reading->warned = CF1(r, 4, 1);
	reading->logical_end |= mark && reading->after_mark;
	ck_quiet(CF2(r, 12, 1) == reading->logical_end);
	if (!TYPE(r)) {
		ck_quiet(!CF1(r, 6, 25) && !CF1(r, 31, 32) &&
			 span_of(r->field, 512, 0) == 512);
		reading->fillers++;
		return;
	}
	/* Fillers come only in the last Entity (15). */
	ck_quiet(!reading->fillers);
	reading->after_mark = mark;
	reading->marks += mark;
	ck_quiet(CF1(r, 6, 25) == reading->marks &&
		 CF1(r, 38, 25) == reading->objects + 1);
	if (mark)
		reading->objects++;
	else
		check_data(reading, halves);
}

static void check_entity(struct reading *reading,
			 const struct dlt_recording *const *rows, u32 track)
{
	void *fec = init_rs_char(8, 0x11d, 0, 1, 4, 255 - 20);

	for (int column = 0; column < DLT_CF2; column++) {
		u8 word[20], parity[4];

		for (int row = 0; row < 20; row++)
			word[row] = rows[row]->field[column];
		encode_rs_char(fec, word, parity);
		ck_quiet(!memcmp(parity, word + 16, 4));
	}
	free_rs_char(fec);
	for (int row = 0; row < 16; row += 2)
		check_block(reading, rows + row, track);
}

/* 11.6, 13.5, 13.6.5, 14.4, 14.5, 16 */
static void check_track(struct reading *reading, u32 number, bool final)
{
	struct track track = load_track(number);
	const struct dlt_recording *rows[20];
	u32 entity = 1, next = 1, closing = 0;

	for (size_t i = 0; i < track.count; i++) {
		const struct dlt_recording *r = &track.channel[0][i],
					   *lower = &track.channel[1][i];

		ck_between(lower->start - r->start, 0, 80);
		if (i)
			ck_between(r->start - r[-1].start - 34432,
				   reading->options & SHORT_GAP ? 690 :
								  CELLS(2.058),
				   reading->options & SHORT_GAP ? 716 :
								  CELLS(2.142));
		if (!r->good || !lower->good)
			continue;
		ck_quiet(
			!memcmp(r->field + DLT_CF2, lower->field + DLT_CF2, 8));
		ck_quiet(CF2(r, 13, 19) == i && CF2(r, 0, 8) == i % 256 &&
			 CF2(r, 54, 3) == 3 && CF2(r, 58, 6) == number);
		reading->k_bits += CF2(r, 57, 1);
		if (OFFSET(r) == 15) {
			ck_quiet(next == 1 && CF2(r, 32, 16) == entity - 1 &&
				 TYPE(r) == (final ? 4 : 3));
			closing++;
			continue;
		}
		/* Block n + 2 waits until n and n + 1 are good. */
		ck_quiet(!closing && CF2(r, 32, 16) == entity &&
			 OFFSET(r) >= next && OFFSET(r) <= next + 1);
		if (OFFSET(r) != next)
			continue;
		rows[2 * next - 2] = r;
		rows[2 * next - 1] = lower;
		if (++next > 10) {
			check_entity(reading, rows, number);
			entity++;
			next = 1;
		}
	}
	ck_quiet(closing >= 11 || reading->k_bits);
	ck_quiet(closing > 0);
	free_track(&track);
}

static bool one_in_five(u64 n)
{
	return capstan_mix(n) % 5 == 0;
}

/* Bit 0: the short gap. Bit 1: skew. Bit 2: bad blocks. */
START_TEST(full_tape_meets_the_standard)
{
	struct reading reading = { .options = _i & 3 };
	u8 *data = malloc(140 * 4096);
	struct drive drive;
	struct rig *rig;
	int ret = 0;

	make_cart("dlt1", (struct blank_order){ .length_mm = 900,
						.options = reading.options });
	rig = open_rig();
	rig->spoil = _i & 4 ? one_in_five : NULL;
	mount_drive(&drive, &rig->transport);
	while (!ret) {
		fill_random(data, size_of(drive.at.address), 7,
			    drive.at.address);
		ret = drive_write(&drive, data, size_of(drive.at.address));
		/*
		 * Each mark closes an Entity, which the next write opens again.
		 */
		while (!ret &&
		       (drive.at.address % 23 == 0 || drive.at.address == 93))
			write_filemark(&drive);
	}
	ck_assert_int_eq(ret, -ENOSPC);
	write_filemark(&drive);
	ck_assert((drive_counts(&drive).rewrites > 0) == !!(_i & 4));
	drive_unload(&drive);
	free(data);

	for (u32 track = 0; reading.objects < drive.at.address; track++) {
		struct track next;
		bool final = track == 23;

		if (!final && track > 20) {
			next = load_track(track);
			final = next.channel[0][next.count - 1].good &&
				TYPE(&next.channel[0][next.count - 1]) == 4;
			free_track(&next);
		}
		check_track(&reading, track, final);
	}
	ck_assert_uint_eq(reading.marks, drive.at.filemarks);
	ck_assert(reading.logical_end && (reading.k_bits > 0) == !!(_i & 4));
}
END_TEST

START_TEST(early_warning_bit_is_on_the_last_track_only)
{
	struct reading reading = {};
	struct drive drive;
	struct track track;
	u8 data[4096] = {};

	make_cart("dlt1", (struct blank_order){ .length_mm = 2500 });
	open_drive(&drive);
	while (!drive_write(&drive, data, sizeof(data)))
		continue;
	write_filemark(&drive);
	drive_unload(&drive);
	for (u32 number = 22; number < 24; number++) {
		track = load_track(number);
		for (const struct dlt_recording *r = track.channel[0];
		     r < track.channel[0] + track.count; r++) {
			if (OFFSET(r) == 9 || OFFSET(r) == 10)
				continue;
			ck_quiet(CF1(r, 4, 1) >= reading.warned &&
				 (number == 23 || !CF1(r, 4, 1)));
			reading.warned = CF1(r, 4, 1);
		}
		ck_assert(!CF1(track.channel[0], 4, 1) &&
			  reading.warned == (number == 23));
		free_track(&track);
	}
}
END_TEST

TESTS("dlt1-cells")
{
	static const int variants[] = { 0, SHORT_GAP | SKEW, 4 };

	tcase_add_test(tests, field_vectors);
	tcase_add_test(tests, first_block_matches_the_vectors);
	for (size_t i = 0; i < ARRAY_SIZE(variants); i++)
		tcase_add_loop_test(tests, full_tape_meets_the_standard,
				    variants[i], variants[i] + 1);
	tcase_add_test(tests, early_warning_bit_is_on_the_last_track_only);
}
