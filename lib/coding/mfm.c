// SPDX-License-Identifier: GPL-2.0
#include "base/bytes.h"
#include "coding/mfm.h"

#define CENTRES 0x5555555555555555ULL

static u16 centres_of[256];
static u8 reversed[256];

__attribute__((constructor)) static void build_tables(void)
{
	for (int byte = 0; byte < 256; byte++) {
		for (int bit = 0; bit < 8; bit++) {
			centres_of[byte] |= (byte >> bit & 1) << (14 - 2 * bit);
			reversed[byte] |= (byte >> bit & 1) << (7 - bit);
		}
	}
}

/* The bottom cell of @before is the centre of the bit before these 32. */
static u64 add_boundaries(u64 centres, u64 before)
{
	return centres |
	       (~(centres << 1 | centres >> 1 | before << 63) & ~CENTRES);
}

void mfm_encode(const u8 *data, size_t size, u8 *cells)
{
	u64 before = 1;

	for (size_t i = 0; i < size; i += 4) {
		u64 centres = (u64)centres_of[data[i]] << 48 |
			      (u64)centres_of[data[i + 1]] << 32 |
			      (u64)centres_of[data[i + 2]] << 16 |
			      centres_of[data[i + 3]];

		store_be64(cells + 2 * i, add_boundaries(centres, before));
		before = centres;
	}
}

bool mfm_decode(const u8 *cells, size_t first, u8 *data, size_t size)
{
	u64 before = get_cells(cells, first - 1, 1);
	unsigned int shift = first % 8;
	u64 wrong = 0;

	cells += first / 8;
	for (size_t i = 0; i < size; i += 4) {
		u64 word = load_be64(cells + 2 * i) << shift |
			   cells[2 * i + 8] >> (8 - shift);
		u64 bits = word & CENTRES;

		wrong |= word ^ add_boundaries(bits, before);
		before = bits;
		bits = (bits | bits >> 1) & 0x3333333333333333ULL;
		bits = (bits | bits >> 2) & 0x0f0f0f0f0f0f0f0fULL;
		bits |= bits >> 4;
#pragma GCC unroll 4
		for (int n = 0; n < 4; n++)
			data[i + n] = reversed[(u8)(bits >> (48 - 16 * n))];
	}
	return !wrong;
}
