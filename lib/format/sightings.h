/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All the copies that captures have shown: a list in memory, and their cells in
 * a file.
 */
#ifndef CAPSTAN_FORMAT_SIGHTINGS_H
#define CAPSTAN_FORMAT_SIGHTINGS_H

#include "format/sieve.h"

/*
 * Several passes over the largest tape; with sorting, this takes under 200 MB.
 */
#define MOST_SIGHTINGS 2750000

/* Starts as zeros, but for @sieve and @fd. */
struct sightings {
	const struct sieve *sieve;
	int fd;
	struct sighting *list;
	size_t count;
	size_t room;
	u32 passes;
	u32 slots;
	size_t unwritten; /* bytes in @batch */
	u8 batch[256 * 1024];
};

int sightings_add(struct sightings *all, const struct sighting *sighting,
		  const u8 *copy);

/* Give @sighting other cells. */
int sightings_store(struct sightings *all, struct sighting *sighting,
		    const u8 *copy);

/* @copy has COPY_MOST_BYTES. */
int sightings_load(struct sightings *all, const struct sighting *sighting,
		   u8 *copy);

/*
 * Order the stream that has been added from @first on, and note its silences.
 * It ends at @end.
 */
void sightings_end_stream(struct sightings *all, size_t first, double end);

void sightings_sort_by_key(struct sightings *all);

/* Keep only those that have SEEN_KEYED. */
void sightings_drop_unkeyed(struct sightings *all);

/*
 * Part the list, which is in order of time, into passes, and key damaged copies
 * by the good ones around them.
 */
void sightings_key_by_neighbours(struct sightings *all);

void sightings_free(struct sightings *all);

#endif
