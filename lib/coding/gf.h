/* SPDX-License-Identifier: GPL-2.0 */
/* Arithmetic in GF(256), on single elements and on whole rows of them. */
#ifndef CAPSTAN_CODING_GF_H
#define CAPSTAN_CODING_GF_H

#include "base/types.h"

struct gf {
	u8 exp[510];
	u8 log[256];
	u8 nibbles[256]
		  [32]; /* [c] is c times each low nibble, then each high one */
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

/* sum[i] is the sum of factors[n] times rows[n][i]. @sum is none of @rows. */
void gf_combine(const struct gf *gf, u8 *sum, u8 *const *rows,
		const u8 *factors, size_t count, size_t size);

#endif
