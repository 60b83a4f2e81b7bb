// SPDX-License-Identifier: GPL-2.0
/* CRCs and line codes against published and computed vectors. */
#include <stdlib.h>

#include "coding/crc.h"
#include "coding/gcr.h"
#include "support/fixture.h"
#include "support/qic_oracle.h"

static const u8 digits[] = "123456789";

START_TEST(crc_check_values)
{
	ck_assert_uint_eq(crc16_qic(digits, 9), 0x29b1);
	ck_assert_uint_eq(crc32_qic(digits, 9), 0xd83940b8);
	ck_assert_uint_eq(crc64_reflected(digits, 9), 0x2b9c7ee4e2780c8a);
	ck_assert_uint_eq(crc32_header(digits, 9), 0x0376e6e7);
	ck_assert_uint_eq(crc16_qic((const u8 *)"123456789\x29\xb1", 11), 0);
}
END_TEST

START_TEST(crc_agrees_with_a_shift_register)
{
	u8 data[300];

	for (size_t size = 0; size < sizeof(data) - 8; size++) {
		const u8 *start = data + size % 8;

		fill_random(data, sizeof(data), 1, size);
		ck_quiet(crc16_qic(start, size) ==
			 slow_crc(start, size, 0x1021, 16));
		ck_quiet(crc32_qic(start, size) ==
			 slow_crc(start, size, 0x140a0445, 32));
		ck_quiet(crc32_header(start, size) ==
			 slow_crc(start, size, 0x04c11db7, 32));
	}
}
END_TEST

START_TEST(gcr_vector)
{
	/* 1100111001 1101110010 0101010101 0111101111 */
	static const u8 expected[] = { 0xce, 0x77, 0x25, 0x55, 0xef };
	u8 cells[5 + CELL_SLACK];

	gcr_encode((const u8 *)"\x00\x12\xa5\xff", 4, cells);
	ck_assert_mem_eq(cells, expected, sizeof(expected));
}
END_TEST

START_TEST(gcr_agrees_with_the_table_at_every_size_and_offset)
{
	for (size_t size = 1; size < 200; size++) {
		u8 data[200], decoded[200], cells[260 + CELL_SLACK],
			shifted[260 + CELL_SLACK] = {};
		struct cell_string s = {};
		size_t offset = size % 17;

		fill_random(data, size, 2, size);
		put_gcr(&s, data, size);
		gcr_encode(data, size, cells);
		for (size_t i = 0; i < round_up(s.length, 8); i++)
			ck_quiet(get_cells(cells, i, 1) ==
				 (i >= s.length || s.cells[i]));
		for (size_t i = 0; i < s.length; i++)
			shifted[(i + offset) / 8] |= s.cells[i]
						     << (7 - (i + offset) % 8);
		ck_quiet(gcr_decode(shifted, offset, decoded, size));
		ck_quiet(!memcmp(decoded, data, size));
		free(s.cells);
	}
}
END_TEST

START_TEST(gcr_accepts_only_its_256_codes_in_any_place)
{
	for (size_t place = 0; place < 70; place++) {
		u8 data[70] = {}, cells[90 + CELL_SLACK];
		unsigned int valid = 0;

		for (unsigned int code = 0; code < 1024; code++) {
			memset(data, 0, sizeof(data));
			gcr_encode(data, sizeof(data), cells);
			capstan_wipe(cells, 1, 0, place * 10, place * 10 + 10);
			for (size_t i = 0; i < 10; i++)
				cells[(place * 10 + i) / 8] |=
					(code >> (9 - i) & 1)
					<< (7 - (place * 10 + i) % 8);
			valid += gcr_decode(cells, 0, data, sizeof(data));
		}
		ck_quiet(valid == 256);
	}
}
END_TEST

TESTS("coding")
{
	tcase_add_test(tests, crc_check_values);
	tcase_add_test(tests, crc_agrees_with_a_shift_register);
	tcase_add_test(tests, gcr_vector);
	tcase_add_test(tests,
		       gcr_agrees_with_the_table_at_every_size_and_offset);
	tcase_add_test(tests, gcr_accepts_only_its_256_codes_in_any_place);
}
