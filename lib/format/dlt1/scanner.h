/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the logical blocks of which at least one half is good. */
#ifndef CAPSTAN_DLT1_SCANNER_H
#define CAPSTAN_DLT1_SCANNER_H

#include "format/dlt1/tracks.h"
#include "transport/window.h"

struct dlt1_find {
	spot_t start; /* at or shortly before its preamble */
	spot_t end;   /* where the next block's gap may be recorded from */
	bool good[DLT1_CHANNELS];
	struct dlt1_cf2 cf2;
	struct dlt1_block block;
};

struct dlt1_scanner {
	const struct route *route;
	spot_t at;
	u64 zeros;   /* cells of blank tape before @at */
	bool debris; /* something has been passed that was no good block */
	struct window window;
};

void dlt1_scanner_seek(struct dlt1_scanner *s, spot_t spot);

/* Returns 1 at blank tape, at the end of the route, or on reaching @limit. */
int dlt1_scanner_next(struct dlt1_scanner *s, spot_t limit,
		      struct dlt1_find *find);

/* CF1 of a block that is no ECC block. */
static inline struct dlt1_cf1 dlt1_find_cf1(const struct dlt1_find *find)
{
	return dlt1_unpack_cf1(find->block.field[!find->good[0]] + DLT1_CF1);
}

#endif
