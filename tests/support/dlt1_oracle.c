// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "support/dlt1_oracle.h"
#include "support/fixture.h"

#define BLOCK_BYTES 2152
#define BLOCK_CELLS (BLOCK_BYTES * 16)

u64 dlt_crc(const u8 *data, size_t size)
{
	u64 crc = 0;

	for (size_t i = 0; i < size * 8; i++)
		crc = crc >> 1 ^
		      ((crc ^ data[i / 8] >> i % 8) & 1 ? 0xc96c5795d7870f42 :
							  0);
	return crc;
}

u16 dlt_edc(const u8 *group)
{
	u16 edc = 0x0045;

	for (int i = 0; i < 512; i += 2) {
		edc ^= group[i] | group[i + 1] << 8;
		edc = edc << 1 | edc >> 15;
	}
	return edc;
}

u32 dlt_bits(const u8 *control, int first, int width)
{
	u32 value = 0;

	for (int i = 0; i < width; i++)
		value |= (u32)(control[(first + i) / 8] >> (first + i) % 8 & 1)
			 << i;
	return value;
}

static void frame(u8 *bytes, const u8 *field)
{
	memset(bytes, 0xff, 35);
	bytes[35] = 0x6f;
	memcpy(bytes + 36, field, 2084);
	memset(bytes + 36 + 2084, 0x55, 32);
}

static void decode(const u8 *cells, struct dlt_recording *r)
{
	u8 bytes[BLOCK_BYTES] = {}, expected[BLOCK_BYTES];
	bool last = true;

	r->good = true;
	for (size_t i = 0; i < BLOCK_BYTES * 8; i++) {
		bool bit = cells[2 * i + 1];

		r->good &= cells[2 * i] == (!bit && !last);
		bytes[i / 8] |= bit << i % 8;
		last = bit;
	}
	memcpy(r->field, bytes + 36, sizeof(r->field));
	frame(expected, r->field);
	r->good &= !memcmp(bytes, expected, sizeof(bytes)) &&
		   dlt_crc(r->field, DLT_CRC) == get_le(r->field + DLT_CRC, 8);
}

size_t dlt_find_recordings(const u8 *cells, u64 from, u64 length,
			   struct dlt_recording **found)
{
	size_t count = 0;

	*found = calloc((length - from) / BLOCK_CELLS + 1, sizeof(**found));
	for (u64 at = from;
	     (at += span_of(cells + at, length - at, 0)) + BLOCK_CELLS < length;
	     at += BLOCK_CELLS) {
		/*
		 * The first cell of a preamble is a boundary, with no
		 * transition.
		 */
		(*found)[count].start = --at;
		decode(cells + at, &(*found)[count++]);
	}
	return count;
}

void dlt_put_block(struct cell_string *s, const u8 *field)
{
	u8 bytes[BLOCK_BYTES];
	bool last = true;

	frame(bytes, field);
	for (size_t i = 0; i < BLOCK_BYTES * 8; i++) {
		bool bit = bytes[i / 8] >> i % 8 & 1;

		put_pattern(s, bit ? "01" : last ? "00" : "10", 1);
		last = bit;
	}
}
