// SPDX-License-Identifier: GPL-2.0
/* LZS against the example of QIC-122 and vectors computed from its grammar. */
#include <stdlib.h>

#include "coding/lzs.h"
#include "support/fixture.h"

#define BYTES(text) (const u8 *)(text), sizeof(text) - 1

static u8 out[LZS_MAX_INPUT];

START_TEST(vectors_expand)
{
	ck_assert_int_eq(
		lzs_expand(BYTES("\x20\x90\x88\x38\x1c\x21\xe2\x5c\x15\x80"),
			   out, sizeof(out)),
		16);
	ck_assert_mem_eq(out, "ABAAAAAACABABABA", 16);
	ck_assert_int_eq(lzs_expand(BYTES("\xc0\x00"), out, sizeof(out)), 0);
	ck_assert_int_eq(lzs_expand(BYTES("\xc0\x7f"), out, sizeof(out)), 0);
	ck_assert_int_eq(lzs_expand(BYTES("\x20\xe0\x7f\xc3\x00"), out,
				    sizeof(out)),
			 24);
	ck_assert_uint_eq(span_of(out, 24, 'A'), 24);
	ck_assert_int_eq(
		lzs_expand(
			BYTES("\x20\x90\xb0\x3f\xff\xff\xff\xfb\x08\x03\x00"),
			out, sizeof(out)),
		130);
	ck_assert(out[0] == 'A' && span_of(out + 1, 129, 'B') == 127 &&
		  out[128] == 'A' && out[129] == 'B');
}
END_TEST

START_TEST(vectors_compress)
{
	ck_assert_uint_eq(
		lzs_compress(BYTES("ABAAAAAACABABABA"), out, sizeof(out)), 10);
	ck_assert_mem_eq(out, "\x20\x90\x88\x38\x1c\x21\xe2\x5c\x15\x80", 10);
	ck_assert_uint_eq(lzs_compress(BYTES("AAAAAAAAAAAAAAAAAAAAAAAA"), out,
				       sizeof(out)),
			  5);
	ck_assert_mem_eq(out, "\x20\xe0\x7f\xc3\x00", 5);
	ck_assert_uint_eq(
		lzs_compress(BYTES("AAAAAAAAAAAAAAAAAAAAAAAA"), out, 4), 0);
}
END_TEST

START_TEST(invalid_streams_are_refused)
{
	/*
	 * No end marker; an offset before the start; a long offset of 0; too
	 * much.
	 */
	ck_assert_int_eq(lzs_expand(BYTES("\x20\x90\x88"), out, sizeof(out)),
			 -1);
	ck_assert_int_eq(lzs_expand(BYTES("\xc0"), out, sizeof(out)), -1);
	ck_assert_int_eq(
		lzs_expand(BYTES("\x20\xe0\x8c\x00"), out, sizeof(out)), -1);
	ck_assert_int_eq(lzs_expand(BYTES("\x20\xc0\x00\xc0\x00"), out,
				    sizeof(out)),
			 -1);
	ck_assert_int_eq(lzs_expand(BYTES("\x20\xe0\x7f\xc3\x00"), out, 23),
			 -1);
	/* The long form of a small offset is allowed. */
	ck_assert_int_eq(
		lzs_expand(BYTES("\x20\xc0\x04\xc0\x00"), out, sizeof(out)), 3);
}
END_TEST

START_TEST(seeded_data_comes_back)
{
	static u8 data[LZS_MAX_INPUT], stream[2 * LZS_MAX_INPUT];
	u64 random = 1;

	for (int round = 0; round < 60; round++) {
		size_t size = round ? next_random(&random) % sizeof(data) :
				      sizeof(data);
		size_t length;

		/*
		 * Copies from every distance that the window has, and beyond.
		 */
		fill_random(data, size, 1, round);
		for (size_t at = 2100; at + 300 < size; at += 300)
			memmove(data + at,
				data + at - 1 - next_random(&random) % 2099,
				next_random(&random) % 300);
		length = lzs_compress(data, size, stream, sizeof(stream));
		ck_quiet(size < 8000 || length < size);
		ck_quiet(lzs_expand(stream, length, out, sizeof(out)) ==
				 (ssize_t)size &&
			 !memcmp(out, data, size));
		stream[next_random(&random) % length] ^= 0x10;
		ck_quiet(lzs_expand(stream, length, out, size) <=
			 (ssize_t)size);
	}
}
END_TEST

TESTS("lzs")
{
	tcase_add_test(tests, vectors_expand);
	tcase_add_test(tests, vectors_compress);
	tcase_add_test(tests, invalid_streams_are_refused);
	tcase_add_test(tests, seeded_data_comes_back);
}
