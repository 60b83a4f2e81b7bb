// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "rescue/salvage.h"

static u64 order_of(const struct salvage *salvage, u32 track, u64 block)
{
	return salvage->sieve->numbers_span_tracks ? block :
						     (u64)track << 32 | block;
}

static int compare_remarks(const void *first, const void *second)
{
	const struct sighting *a = first, *b = second;

	return (a->key > b->key) - (a->key < b->key);
}

void salvage_take_remarks(struct salvage *salvage, struct sightings *all)
{
	salvage->sieve = all->sieve;
	salvage->remarks = all->list;
	for (size_t i = 0; i < all->count; i++) {
		struct sighting s = all->list[i];

		if (s.state > COPY_SPLICED)
			continue;
		s.key = order_of(salvage, s.track, s.block);
		salvage->spliced += s.state == COPY_SPLICED;
		salvage->conflicts += s.state == COPY_CONFLICT;
		salvage->remarks[salvage->remark_count++] = s;
	}
	all->list = NULL;
	all->count = 0;
	if (salvage->remark_count)
		qsort(salvage->remarks, salvage->remark_count,
		      sizeof(*salvage->remarks), compare_remarks);
}

/* The first remark on these blocks, of @state unless that is -1. */
static const struct sighting *find_remark(const struct salvage *salvage,
					  u32 track, u64 block, u64 blocks,
					  int state)
{
	u64 order = order_of(salvage, track, block);
	size_t low = 0, high = salvage->remark_count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (salvage->remarks[middle].key < order)
			low = middle + 1;
		else
			high = middle;
	}
	for (; low < salvage->remark_count &&
	       salvage->remarks[low].key < order + blocks;
	     low++)
		if (state < 0 || salvage->remarks[low].state == state)
			return &salvage->remarks[low];
	return NULL;
}

void salvage_explain(const struct salvage *salvage, struct loss *loss)
{
	const struct sighting *remark = find_remark(salvage, loss->track,
						    loss->block, loss->blocks,
						    -1);

	if (find_remark(salvage, loss->track, loss->block, loss->blocks,
			COPY_CONFLICT))
		loss->cause = "conflict: two good copies differ";
	if (remark) {
		loss->track = remark->track;
		return;
	}
	for (size_t i = 0; i < salvage->absence_count; i++) {
		const struct absence *absence = &salvage->absences[i];

		if (loss->block - absence->block < absence->blocks) {
			loss->track = absence->track;
			loss->cause = "not found in any capture";
			return;
		}
	}
}

bool salvage_was_spliced(const struct salvage *salvage, u32 track, u64 block)
{
	return find_remark(salvage, track, block, 1, COPY_SPLICED);
}

void salvage_free(struct salvage *salvage)
{
	if (!salvage)
		return;
	free(salvage->streams);
	free(salvage->remarks);
	free(salvage->absences);
	free(salvage);
}
