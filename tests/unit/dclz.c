// SPDX-License-Identifier: GPL-2.0
/* DCLZ against vectors that r-dat's algorithm expands. */
#include "coding/dclz.h"
#include "support/fixture.h"

static u8 data[65536], stream[2 * 65536], out[65536];
static struct dclz_decoder decoder;

static const struct {
	const char *text;
	size_t records;
	const char *stream;
	size_t size;
} vectors[] = {
	{ "RINTINTIN", 1, "\x01\x00\x5a\xa2\x58\xe1\x92\x70\xe1\x00\x56\x00",
	  12 },
	{ "A", 1, "\x01\x00\x03\x00\x49\x00", 6 },
	{ "AAAAAAA", 1, "\x01\x00\x49\x10\x26\x1c\x00\x49\x00", 9 },
	{ "ABABABAB", 2, "\x01\x00\x49\x94\x0c\x00\x08\x01\x08\x07\x00\x08\x01",
	  13 },
};

static size_t round_trip(const u8 *bytes, size_t length, size_t records)
{
	size_t size = dclz_compress(bytes, length, records, stream,
				    sizeof(stream));

	ck_quiet(dclz_expand(&decoder, stream, size, out, sizeof(out)) ==
		 (ssize_t)(length * records));
	ck_quiet(!memcmp(out, bytes, length * records));
	return size;
}

START_TEST(short_vectors)
{
	size_t length = strlen(vectors[_i].text) / vectors[_i].records;

	ck_assert_uint_eq(round_trip((const u8 *)vectors[_i].text, length,
				     vectors[_i].records),
			  vectors[_i].size);
	ck_assert_mem_eq(stream, vectors[_i].stream, vectors[_i].size);
}
END_TEST

START_TEST(long_vectors)
{
	ck_assert_uint_eq(round_trip(data, sizeof(data), 1), 652);
	for (int i = 0; i < 512; i++)
		data[i] = i;
	ck_assert_uint_eq(round_trip(data, 512, 1), 438);
	ck_assert_mem_eq(stream + 430, "\x00\x40\x01\x09\x1c\x00\x06\x02", 8);
}
END_TEST

static ssize_t expand(const char *bytes, size_t size)
{
	return dclz_expand(&decoder, (const u8 *)bytes, size, out, sizeof(out));
}

START_TEST(dictionary_carries_on_or_freezes)
{
	/* The second record of ABAB, ABAB needs the first. */
	ck_assert_int_eq(expand(vectors[3].stream + 8, 5), -1);
	ck_assert_int_eq(expand(vectors[3].stream, 8), 4);
	ck_assert_int_eq(expand(vectors[3].stream + 8, 5), 4);
	ck_assert_mem_eq(out, "ABAB", 4);
	/* 1, 0, 73, 74, 3, then 73 or 264, which a frozen dictionary lacks. */
	ck_assert_int_eq(expand("\x01\x00\x00\x92\x28\x19\x00\x49\x00", 9), 3);
	ck_assert_int_eq(expand("\x01\x00\x00\x92\x28\x19\x00\x08\x01", 9), -1);
	/* A reserved code; no end of record. */
	ck_assert_int_eq(expand("\x01\x00\x04\x00", 4), -1);
	ck_assert_int_eq(expand(vectors[0].stream, 7), -1);
}
END_TEST

START_TEST(seeded_data_comes_back)
{
	u64 random = 1;

	for (int round = 0; round < 90; round++) {
		size_t records = 1 + next_random(&random) % 20;
		size_t length = 1 +
				next_random(&random) % (sizeof(data) / records);
		size_t size;

		fill_random(data, sizeof(data), 1, round);
		size = round_trip(data, length, records);
		stream[next_random(&random) % size] ^= 0x10;
		ck_quiet(dclz_expand(&decoder, stream, size, out, length) <=
			 (ssize_t)length);
	}
}
END_TEST

TESTS("dclz")
{
	tcase_add_loop_test(tests, short_vectors, 0, ARRAY_SIZE(vectors));
	tcase_add_test(tests, long_vectors);
	tcase_add_test(tests, dictionary_carries_on_or_freezes);
	tcase_add_test(tests, seeded_data_comes_back);
}
