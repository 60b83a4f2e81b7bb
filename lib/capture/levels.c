// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "capture/levels.h"
#include "coding/cpu.h"

static void stretch(struct extremes *e, float low, float high)
{
	e->low = low < e->low ? low : e->low;
	e->high = high > e->high ? high : e->high;
}

static struct extremes extremes_plain(const float *values, size_t count)
{
	struct extremes e = { INFINITY, -INFINITY };

	for (size_t i = 0; i < count; i++)
		stretch(&e, values[i], values[i]);
	return e;
}

static void compare_plain(const float *values, size_t count, float low,
			  float high, u64 *below, u64 *above)
{
	for (size_t word = 0; word < count / 64; word++) {
		below[word] = above[word] = 0;
		for (int i = 0; i < 64; i++) {
			below[word] |= (u64)(values[64 * word + i] < low) << i;
			above[word] |= (u64)(values[64 * word + i] > high) << i;
		}
	}
}

#if HAVE_AVX2
#include <immintrin.h>

static __avx2 struct extremes extremes_avx2(const float *values, size_t count)
{
	struct extremes e = { INFINITY, -INFINITY };
	__m256 low = _mm256_set1_ps(e.low), high = _mm256_set1_ps(e.high);

	for (size_t i = 0; i < count; i += 8) {
		low = _mm256_min_ps(_mm256_loadu_ps(values + i), low);
		high = _mm256_max_ps(_mm256_loadu_ps(values + i), high);
	}
	for (int i = 0; i < 8; i++)
		stretch(&e, low[i], high[i]);
	return e;
}

static __avx2 void compare_avx2(const float *values, size_t count, float low,
				float high, u64 *below, u64 *above)
{
	for (size_t word = 0; word < count / 64; word++) {
		u64 lows = 0, highs = 0;

#pragma GCC unroll 8
		for (int i = 0; i < 64; i += 8) {
			__m256 eight = _mm256_loadu_ps(values + 64 * word + i);

			lows |= (u64)_mm256_movemask_ps(_mm256_cmp_ps(
					eight, _mm256_set1_ps(low), _CMP_LT_OQ))
				<< i;
			highs |= (u64)_mm256_movemask_ps(_mm256_cmp_ps(
					 eight, _mm256_set1_ps(high),
					 _CMP_GT_OQ))
				 << i;
		}
		below[word] = lows;
		above[word] = highs;
	}
}
#endif

struct extremes levels_extremes(const float *values, size_t count)
{
	return FASTEST(extremes)(values, count);
}

void levels_compare(const float *values, size_t count, float low, float high,
		    u64 *below, u64 *above)
{
	FASTEST(compare)(values, count, low, high, below, above);
}
