// SPDX-License-Identifier: GPL-2.0
#include "base/bytes.h"
#include "coding/crc.h"
#include "format/dlt1/choices.h"

const struct rs_code dlt1_code = { &gf_11d, 20, 4 };

/* Each field is one little-endian integer, filled from bit 0 in this order. */
static const u8 cf1_widths[] = { 3, 1, 1, 1, 25, 7, 25, 7, 20, 6 };
static const u8 cf2_widths[] = { 8, 4, 1, 19, 16, 6, 3, 1, 6 };

_Static_assert(sizeof(struct dlt1_cf1) == 4 * sizeof(cf1_widths),
	       "a width for each member");
_Static_assert(sizeof(struct dlt1_cf2) == 4 * sizeof(cf2_widths),
	       "a width for each member");

static void pack(const void *members, const u8 *widths, size_t count, u8 *bytes)
{
	u32 held = 0;
	u64 bits = 0;

	for (size_t i = 0; i < count; i++) {
		u32 value;

		memcpy(&value, (const u8 *)members + i * sizeof(value),
		       sizeof(value));
		bits |= (u64)(value & ((1U << widths[i]) - 1)) << held;
		for (held += widths[i]; held >= 8; held -= 8, bits >>= 8)
			*bytes++ = bits;
	}
}

static void unpack(void *members, const u8 *widths, size_t count,
		   const u8 *bytes)
{
	u32 held = 0;
	u64 bits = 0;

	for (size_t i = 0; i < count; i++) {
		u32 value;

		for (; held < widths[i]; held += 8)
			bits |= (u64)*bytes++ << held;
		value = bits & ((1U << widths[i]) - 1);
		memcpy((u8 *)members + i * sizeof(value), &value,
		       sizeof(value));
		bits >>= widths[i];
		held -= widths[i];
	}
}

void dlt1_pack_cf1(const struct dlt1_cf1 *cf1, u8 *bytes)
{
	pack(cf1, cf1_widths, sizeof(cf1_widths), bytes);
}

void dlt1_pack_cf2(const struct dlt1_cf2 *cf2, u8 *bytes)
{
	pack(cf2, cf2_widths, sizeof(cf2_widths), bytes);
}

struct dlt1_cf1 dlt1_unpack_cf1(const u8 *bytes)
{
	struct dlt1_cf1 cf1;

	unpack(&cf1, cf1_widths, sizeof(cf1_widths), bytes);
	return cf1;
}

struct dlt1_cf2 dlt1_unpack_cf2(const u8 *bytes)
{
	struct dlt1_cf2 cf2;

	unpack(&cf2, cf2_widths, sizeof(cf2_widths), bytes);
	return cf2;
}

/* Clause 5.1 puts the bottom bit first, though catalogues of CRCs do not. */
void dlt1_crc(const u8 *data, size_t size, u8 *crc)
{
	put_le(crc, DLT1_CRC_BYTES, crc64_reflected(data, size));
}
