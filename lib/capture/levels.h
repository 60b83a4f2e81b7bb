/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Comparing many samples at once. Counts are multiples of 64, and NaNs are
 * passed over.
 */
#ifndef CAPSTAN_CAPTURE_LEVELS_H
#define CAPSTAN_CAPTURE_LEVELS_H

#include "base/types.h"

struct extremes {
	float low;
	float high;
};

struct extremes levels_extremes(const float *values, size_t count);

/* Bit n of the masks is set if value n is below @low, or above @high. */
void levels_compare(const float *values, size_t count, float low, float high,
		    u64 *below, u64 *above);

#endif
