/* SPDX-License-Identifier: GPL-2.0 */
/* Some of an image's boundaries, evenly spaced, in a fixed amount of memory. */
#ifndef CAPSTAN_LOGICAL_INDEX_H
#define CAPSTAN_LOGICAL_INDEX_H

#include "logical/container.h"

#define IMAGE_INDEX_ROOM 65536

/* Between two objects: the counts, and the item that ends there. */
struct boundary {
	struct place place;
	struct item item;
};

/* Starts as zeros. Entry n is at address (n + 1) << (@thinning + 4). */
struct image_index {
	u32 count;
	u32 thinning;
	struct boundary entries[IMAGE_INDEX_ROOM];
};

/* Call with every boundary, in order. */
void image_index_note(struct image_index *index,
		      const struct boundary *boundary);

/* Forget all beyond @address. */
void image_index_trim(struct image_index *index, u64 address);

/* The last from which a search for @goal can start. */
struct boundary image_index_find(const struct image_index *index,
				 const struct place *goal);

#endif
