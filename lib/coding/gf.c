// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "coding/cpu.h"
#include "coding/gf.h"

struct gf gf_11d, gf_187;

static void build_field(struct gf *gf, unsigned int polynomial)
{
	unsigned int element = 1;

	for (int i = 0; i < 255; i++) {
		gf->exp[i] = gf->exp[i + 255] = element;
		gf->log[element] = i;
		element = element << 1 ^ (element & 0x80 ? polynomial : 0);
	}
	for (int c = 1; c < 256; c++) {
		for (int n = 1; n < 16; n++) {
			gf->nibbles[c][n] = gf->exp[gf->log[c] + gf->log[n]];
			gf->nibbles[c][16 + n] =
				gf->exp[gf->log[c] + gf->log[n << 4]];
		}
	}
}

__attribute__((constructor(101))) static void build_fields(void)
{
	build_field(&gf_11d, 0x11d);
	build_field(&gf_187, 0x187);
}

static void combine_short(const struct gf_matrix *m, u8 *const *sums,
			  u8 *const *rows, size_t size)
{
	for (size_t j = 0; j < m->sums; j++) {
		memset(sums[j], 0, size);
		for (size_t n = 0; n < m->rows; n++)
			for (size_t i = 0; i < size; i++)
				sums[j][i] ^=
					gf_mul(m->field,
					       m->factors[j * m->pitch + n],
					       rows[n][i]);
	}
}

#define PLAIN_STEP 256

/* Byte j of each word belongs to sum j, so one pass over a row serves all. */
static void add_row(const struct gf_matrix *m, size_t n, const u8 *row,
		    size_t size, u64 *totals)
{
	u64 products[32] = {};

	for (size_t j = 0; j < m->sums; j++) {
		const u8 *nibbles =
			m->field->nibbles[m->factors[j * m->pitch + n]];

		for (size_t k = 0; k < ARRAY_SIZE(products); k++)
			products[k] |= (u64)nibbles[k] << 8 * j;
	}
	for (size_t i = 0; i < size; i++)
		totals[i] ^= products[row[i] & 15] ^
			     products[16 + (row[i] >> 4)];
}

static void combine_plain(const struct gf_matrix *m, u8 *const *sums,
			  u8 *const *rows, size_t size)
{
	for (size_t at = 0; at < size; at += PLAIN_STEP) {
		size_t step = min(size - at, PLAIN_STEP);
		u64 totals[PLAIN_STEP] = {};

		for (size_t n = 0; n < m->rows; n++)
			add_row(m, n, rows[n] + at, step, totals);
		for (size_t j = 0; j < m->sums; j++)
			for (size_t i = 0; i < step; i++)
				sums[j][at + i] = totals[i] >> 8 * j;
	}
}

#if HAVE_AVX2
/* @count is constant where this is inlined, so the sums stay in registers. */
static inline __attribute__((always_inline)) __avx2 void combine_some(
	const struct gf_matrix *m, size_t count, u8 *const *sums,
	u8 *const *rows, size_t i)
{
	const __m256i mask = _mm256_set1_epi8(15);
	__m256i totals[GF_MOST_SUMS] = {};

	for (size_t n = 0; n < m->rows; n++) {
		__m256i bytes = _mm256_loadu_si256((const void *)(rows[n] + i));
		__m256i low = bytes & mask,
			high = _mm256_srli_epi64(bytes, 4) & mask;

#pragma GCC unroll 6
		for (size_t j = 0; j < count; j++) {
			const u8 *nibbles =
				m->field->nibbles[m->factors[j * m->pitch + n]];

			totals[j] ^=
				_mm256_shuffle_epi8(both_lanes(nibbles), low) ^
				_mm256_shuffle_epi8(both_lanes(nibbles + 16),
						    high);
		}
	}
#pragma GCC unroll 6
	for (size_t j = 0; j < count; j++)
		_mm256_storeu_si256((void *)(sums[j] + i), totals[j]);
}

/* The last step overlaps the one before. */
static __avx2 void combine_avx2(const struct gf_matrix *m, u8 *const *sums,
				u8 *const *rows, size_t size)
{
	for (size_t next = 0; next < size; next += GF_VECTOR_BYTES) {
		size_t i = min(next, size - GF_VECTOR_BYTES);

		if (m->sums == 1)
			combine_some(m, 1, sums, rows, i);
		else if (m->sums == 2)
			combine_some(m, 2, sums, rows, i);
		else if (m->sums == 4)
			combine_some(m, 4, sums, rows, i);
		else if (m->sums == 6)
			combine_some(m, 6, sums, rows, i);
		else
			combine_some(m, m->sums, sums, rows, i);
	}
}
#endif

void gf_combine(const struct gf_matrix *m, u8 *const *sums, u8 *const *rows,
		size_t size)
{
	if (size < GF_VECTOR_BYTES)
		combine_short(m, sums, rows, size);
	else
		FASTEST(combine)(m, sums, rows, size);
}
