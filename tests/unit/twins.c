// SPDX-License-Identifier: GPL-2.0
/*
 * Each vector routine gives what its plain twin gives, at every size and shift.
 */
#include "coding/cpu.h"
#include "coding/crc.h"
#include "coding/gcr.h"
#include "coding/gf.h"
#include "coding/mfm.h"
#include "coding/shuffle.h"
#include "support/fixture.h"

#define LONGEST 300
#define ROOM	4096

struct outcome {
	u8 bytes[ROOM];
	u64 result;
};

static u8 data[ROOM];

/* Move cells up by @shift, and perhaps flip one. */
static void disturb(u8 *cells, size_t count, size_t shift, size_t flip)
{
	for (size_t i = ROOM - 1; i; i--)
		cells[i] = cells[i - 1] << (8 - shift) | cells[i] >> shift;
	cells[0] >>= shift;
	if (flip % 2 && count)
		cells[(shift + flip % count) / 8] ^= 0x80 >>
						     (shift + flip % count) % 8;
}

static void run_crcs(size_t size, size_t shift, struct outcome *o)
{
	put_le(o->bytes, 2, crc16_qic(data + shift, size));
	put_le(o->bytes + 2, 4, crc32_qic(data + shift, size));
	o->result = crc32_header(data + shift, 7 * size);
}

static void run_gcr(size_t size, size_t shift, struct outcome *o)
{
	u8 cells[ROOM] = {};

	gcr_encode(data, size, cells);
	memcpy(o->bytes + LONGEST, cells,
	       DIV_ROUND_UP(size * GCR_BYTE_CELLS, 8));
	disturb(cells, size * GCR_BYTE_CELLS, shift, get_le(data, 4));
	o->result = gcr_decode(cells, shift, o->bytes, size);
	gcr_decode(data, shift, o->bytes + ROOM / 2, size);
}

static void run_mfm(size_t size, size_t shift, struct outcome *o)
{
	u8 cells[ROOM] = { 1 };

	size = round_down(size, 4);
	mfm_encode(data, size, cells + 1);
	memcpy(o->bytes + LONGEST, cells, 2 * size + 2);
	disturb(cells, size * MFM_BYTE_CELLS, shift, get_le(data, 4));
	o->result = mfm_decode(cells, 8 + shift, o->bytes, size);
}

static void run_gf(size_t size, size_t shift, struct outcome *o)
{
	struct gf_matrix m = { size % 2 ? &gf_11d : &gf_187, data, 20,
			       1 + size % 20, 1 + shift % GF_MOST_SUMS };
	u8 *rows[20], *sums[GF_MOST_SUMS];

	for (size_t n = 0; n < ARRAY_SIZE(rows); n++)
		rows[n] = data + 101 * n;
	for (size_t n = 0; n < ARRAY_SIZE(sums); n++)
		sums[n] = o->bytes + LONGEST * n;
	gf_combine(&m, sums, rows, size);
}

static void run_shuffles(size_t size, size_t shift, struct outcome *o)
{
	interleave_bytes(data + shift, data + 1000, size, o->bytes);
	separate_bytes(data + shift, size, o->bytes + 700, o->bytes + 1100);
	transpose_pairs(data + shift, size % 50, 8 + 8 * (shift % 3),
			o->bytes + 1500, 100);
}

static void (*const routines[])(size_t, size_t, struct outcome *) = {
	run_crcs, run_gcr, run_mfm, run_gf, run_shuffles
};

START_TEST(twins_agree)
{
	bool has_avx2 = cpu_has_avx2;

	if (!has_avx2)
		fputs("SKIPPED: this processor has no AVX2\n", stderr);
	for (size_t n = 0; n < 8 * LONGEST; n++) {
		struct outcome outcomes[2] = {};

		fill_random(data, sizeof(data), n, 0);
		for (int twin = 0; twin < 2; twin++) {
			cpu_has_avx2 = twin && has_avx2;
			routines[_i](n / 8, n % 8, &outcomes[twin]);
		}
		if (memcmp(&outcomes[0], &outcomes[1], sizeof(*outcomes)) != 0)
			ck_abort_msg("they differ at size %zu, shift %zu",
				     n / 8, n % 8);
	}
}
END_TEST

TESTS("twins")
{
	tcase_add_loop_test(tests, twins_agree, 0, ARRAY_SIZE(routines));
}
