/* SPDX-License-Identifier: GPL-2.0 */
/* Saves a signal as a capture file of one channel. */
#ifndef CAPSTAN_CAPTURE_SAVER_H
#define CAPSTAN_CAPTURE_SAVER_H

#include <stdio.h>

#include "capture/feed.h"

struct saver;

/**
 * struct saver_kind - one layout. Failures are in errno, or in the file's
 * state.
 * @extension: of its files
 * @only_analog: it cannot hold edges
 * @begin: write the header; may be NULL
 * @edge: a digital signal takes saver->level at @time; NULL if @only_analog
 * @samples: of an analog one
 * @end: finish the file; may be NULL
 */
struct saver_kind {
	const char *extension;
	bool only_analog;
	bool (*begin)(struct saver *s);
	void (*edge)(struct saver *s, double time);
	void (*samples)(struct saver *s, const float *values, size_t count);
	bool (*end)(struct saver *s);
};

/* Starts as zeros, but for the first four. A digital signal starts high. */
struct saver {
	const struct saver_kind *kind;
	FILE *file;
	bool analog;
	double sample_rate;
	bool level;
	u64 count;    /* edges or samples so far */
	void *helper; /* the kind's own */
	struct feed feed;
};

/* By its extension; Saleae's binary layout if that says nothing. */
const struct saver_kind *saver_kind_for(const char *path);

int saver_begin(struct saver *s);

/* Call it even after a failure. It closes the file. */
int saver_end(struct saver *s);

#endif
