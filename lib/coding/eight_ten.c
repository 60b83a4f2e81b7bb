// SPDX-License-Identifier: GPL-2.0
#include "base/bytes.h"
#include "coding/eight_ten.h"

#define SYNC	   256
#define SYNC_CELLS 0x111 /* with Q' = +1, the first cell is a one too */
#define INVALID	   0x200
#define NEXT_Q	   0x400

/* The pattern, with NEXT_Q if it leaves Q at +1. */
static u16 code_of[2][SYNC + 1];
static u16 byte_of[1024];

/* Q is Q' plus the pattern's DC, negated if the pattern inverts the level. */
static u16 with_next_q(u16 pattern, int q)
{
	int level = -1;

	for (int cell = 9; cell >= 0; cell--) {
		if (pattern >> cell & 1)
			level = -level;
		q += level;
	}
	return pattern | (q * -level > 0 ? NEXT_Q : 0);
}

__attribute__((constructor)) static void build_tables(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(byte_of); i++)
		byte_of[i] = INVALID;
	for (int q = 0; q < 2; q++) {
		for (int symbol = 0; symbol <= SYNC; symbol++) {
			u16 pattern = symbol == SYNC ?
					      SYNC_CELLS | q << 9 :
					      eight_ten_patterns[symbol][q];

			code_of[q][symbol] = with_next_q(pattern, 2 * q - 1);
			byte_of[pattern] = symbol;
		}
	}
}

/*
 * Four symbols make five bytes. Both patterns are fetched before Q' is known.
 */
static inline u32 put_four(u32 first, const u8 *rest, u32 q, u8 *cells)
{
	u64 word = 0;

#pragma GCC unroll 4
	for (int n = 0; n < 4; n++) {
		u32 symbol = n ? rest[n - 1] : first;
		u32 code = (code_of[0][symbol] | (u32)code_of[1][symbol]
							 << 16) >>
			   q;

		word = word << 10 | (code & 0x3ff);
		q = (code & NEXT_Q) >> 6;
	}
	store_be64(cells, word << 24);
	return q;
}

bool eight_ten_encode(const u8 *header, const u8 *data, bool q, u8 *cells)
{
	u32 shift = put_four(SYNC, header, q * 16, cells);

	for (int i = 0; i < 32; i += 4)
		shift = put_four(data[i], data + i + 1, shift, cells += 5);
	return shift;
}

bool eight_ten_is_pattern(u32 cells)
{
	return byte_of[cells] != INVALID;
}

bool eight_ten_decode_header(u64 cells, u8 *header)
{
	u32 seen = 0;

	for (int n = 0; n < 3; n++) {
		header[n] = byte_of[cells >> (20 - 10 * n) & 0x3ff];
		seen |= byte_of[cells >> (20 - 10 * n) & 0x3ff];
	}
	return seen <= 0xff && byte_of[cells >> 30] == SYNC;
}

u64 eight_ten_decode(const u8 *cells, u8 *header, u8 *data)
{
	u64 invalid =
		(u64)!eight_ten_decode_header(load_be64(cells) >> 24, header)
		<< 32;
	u32 seen = 0;

	for (int i = 0; i < 8; i++) {
		u64 word = load_be64(cells + 5 + 5 * i);

#pragma GCC unroll 4
		for (int n = 0; n < 4; n++) {
			u16 symbol = byte_of[word >> (54 - 10 * n) & 0x3ff];

			data[4 * i + n] = symbol;
			seen |= symbol;
		}
	}
	for (int i = 0; seen > 0xff && i < 32; i++)
		invalid |=
			(u64)(byte_of[get_cells(cells, 40 + 10 * i, 10)] > 0xff)
			<< i;
	return invalid;
}
