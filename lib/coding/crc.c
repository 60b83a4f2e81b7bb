// SPDX-License-Identifier: GPL-2.0
#include <isa-l/crc64.h>

#include "base/bytes.h"
#include "coding/crc.h"

/* step[n][b] is the remainder of byte b followed by n zero bytes. */
struct crc_table {
	u32 step[8][256];
};

static struct crc_table qic16, qic32, header32;

/* A narrower CRC sits in the top bits of the register. */
static void build_table(struct crc_table *table, u32 polynomial)
{
	for (u32 byte = 0; byte < 256; byte++) {
		u32 crc = byte << 24;

		for (int n = 0; n < 8; n++) {
			for (int bit = 0; bit < 8; bit++)
				crc = crc << 1 ^ (crc >> 31 ? polynomial : 0);
			table->step[n][byte] = crc;
		}
	}
}

__attribute__((constructor)) static void build_tables(void)
{
	build_table(&qic16, 0x1021U << 16);
	build_table(&qic32, 0x140a0445);
	build_table(&header32, 0x04c11db7);
}

static u32 crc_update(const struct crc_table *table, u32 crc, const u8 *data,
		      size_t size)
{
	for (; size >= 8; data += 8, size -= 8) {
		u64 word = load_be64(data) ^ (u64)crc << 32;

		crc = 0;
#pragma GCC unroll 8
		for (int n = 0; n < 8; n++)
			crc ^= table->step[n][(u8)(word >> 8 * n)];
	}
	while (size--)
		crc = crc << 8 ^ table->step[0][crc >> 24 ^ *data++];
	return crc;
}

u16 crc16_qic(const u8 *data, size_t size)
{
	return crc_update(&qic16, 0xffff0000, data, size) >> 16;
}

u32 crc32_qic(const u8 *data, size_t size)
{
	return crc_update(&qic32, 0xffffffff, data, size);
}

u64 crc64_reflected(const u8 *data, size_t size)
{
	/* ISA-L inverts on the way in and on the way out. */
	return ~crc64_ecma_refl(UINT64_MAX, data, size);
}

u32 crc32_header(const u8 *data, size_t size)
{
	return crc_update(&header32, 0xffffffff, data, size);
}
