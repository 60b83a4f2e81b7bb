// SPDX-License-Identifier: GPL-2.0
#include "base/bytes.h"
#include "coding/gcr.h"

#define INVALID 0x100

static const u8 groups[16] = { 0x19, 0x1b, 0x12, 0x13, 0x1d, 0x15, 0x16, 0x17,
			       0x1a, 0x09, 0x0a, 0x0b, 0x1e, 0x0d, 0x0e, 0x0f };

static u16 cells_of[256];
static u16 byte_of[1 << GCR_BYTE_CELLS];

__attribute__((constructor)) static void build_tables(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(byte_of); i++)
		byte_of[i] = INVALID;
	for (int byte = 0; byte < 256; byte++) {
		cells_of[byte] = groups[byte >> 4] << 5 | groups[byte & 15];
		byte_of[cells_of[byte]] = byte;
	}
}

void gcr_encode(const u8 *data, size_t size, u8 *cells)
{
	u64 word = UINT64_MAX;

	for (; size >= 4; size -= 4, data += 4, cells += 5)
		store_be64(cells, (u64)cells_of[data[0]] << 54 |
					  (u64)cells_of[data[1]] << 44 |
					  (u64)cells_of[data[2]] << 34 |
					  (u64)cells_of[data[3]] << 24);
	while (size--)
		word = word >> GCR_BYTE_CELLS | (u64)cells_of[data[size]] << 54;
	store_be64(cells, word);
}

bool gcr_decode(const u8 *cells, size_t first, u8 *data, size_t size)
{
	unsigned int seen = 0;
	size_t i = 0;

	for (; i + 4 <= size; i += 4) {
		u64 word = get_cells(cells, first + i * GCR_BYTE_CELLS, 40);

#pragma GCC unroll 4
		for (int n = 0; n < 4; n++) {
			u16 byte = byte_of[word >> (30 - 10 * n) & 0x3ff];

			seen |= byte;
			data[i + n] = byte;
		}
	}
	for (; i < size; i++) {
		u16 byte = byte_of[get_cells(cells, first + i * GCR_BYTE_CELLS,
					     GCR_BYTE_CELLS)];

		seen |= byte;
		data[i] = byte;
	}
	return !(seen & INVALID);
}
