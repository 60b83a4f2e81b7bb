/* SPDX-License-Identifier: GPL-2.0 */
/* Arithmetic in GF(256), on single elements and on whole rows of them. */
#ifndef CAPSTAN_CODING_GF_H
#define CAPSTAN_CODING_GF_H

#include "base/types.h"

struct gf {
	u8 exp[510];
	u8 log[256];
	/* [c] is c times each low nibble, then each high one. */
	u8 nibbles[256][32] __attribute__((aligned(32)));
};

/* In both, 2 is primitive. */
extern struct gf gf_11d, gf_187;

static inline u8 gf_mul(const struct gf *gf, u8 a, u8 b)
{
	return gf->nibbles[a][b & 15] ^ gf->nibbles[a][16 + (b >> 4)];
}

/* @b is not 0. */
static inline u8 gf_div(const struct gf *gf, u8 a, u8 b)
{
	return a ? gf->exp[gf->log[a] + 255 - gf->log[b]] : 0;
}

static inline u8 gf_power_of_two(const struct gf *gf, unsigned int exponent)
{
	return gf->exp[exponent % 255];
}

#define GF_MOST_SUMS 6

/* Shorter rows get no vector instructions. */
#define GF_VECTOR_BYTES 32

/**
 * struct gf_matrix - sums[j][i] is to be the sum of factor(j, n) times
 * rows[n][i]
 * @field: of the factors
 * @factors: those of each sum, @pitch bytes apart
 * @pitch: see @factors
 * @rows: how many
 * @sums: how many; at most GF_MOST_SUMS
 */
struct gf_matrix {
	const struct gf *field;
	const u8 *factors;
	size_t pitch;
	size_t rows;
	size_t sums;
};

/* None of @sums is among @rows. */
void gf_combine(const struct gf_matrix *m, u8 *const *sums, u8 *const *rows,
		size_t size);

#endif
