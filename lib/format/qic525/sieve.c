// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/error.h"
#include "format/qic/sieve.h"
#include "format/qic525/block.h"
#include "format/qic525/qic525.h"
#include "format/qic525/tracks.h"

/* The directory partition numbers its blocks from 0 again (4.4). */
#define DIRECTORY_KEY (1ULL << 32)
#define LAST_PAIR     (QIC525_TRACKS - 2)

static bool is_filemark(const struct qic_block *block)
{
	return (block->field[QIC525_CONTROL] & QIC525_TYPE_MASK) ==
	       QIC525_FILEMARK;
}

/*
 * A pass over the last pair of tracks is the directory's if earlier tracks have
 * its numbers.
 */
static int identify(struct sightings *all)
{
	struct sighting *end = all->list + all->count;
	u64 earlier = 2 * QIC525_FRAME_BLOCKS;
	bool *directory;

	sightings_key_by_neighbours(all);
	directory = calloc(all->passes + 1, sizeof(*directory));
	if (!directory)
		return fail_no_memory();
	for (struct sighting *s = all->list; s < end; s++)
		if (copy_is_good(s) && s->track < LAST_PAIR)
			earlier = max(earlier, s->key);
	for (struct sighting *s = all->list; s < end; s++)
		directory[s->pass] |= copy_is_good(s) &&
				      s->track >= LAST_PAIR &&
				      s->key + QIC525_FRAME_BLOCKS < earlier;
	for (struct sighting *s = all->list; s < end; s++)
		s->key |= directory[s->pass] ? DIRECTORY_KEY : 0;
	free(directory);
	return 0;
}

static int lay(struct sightings *all, struct relaying *relaying)
{
	struct qic_track tracks[CAPSTAN_MAX_TRACKS];
	struct route route = { relaying->transport };
	size_t data = 0;

	while (data < all->count && all->list[data].key < DIRECTORY_KEY)
		data++;
	qic525_lay_tracks(&route, tracks, 0, QIC525_TRACKS);
	qic_lay(all, all->list, data, &route, relaying);
	if (data < all->count) {
		qic525_lay_tracks(&route, tracks, QIC525_DIRECTORY_LANE, 1);
		qic_lay(all, all->list + data, all->count - data, &route,
			relaying);
	}
	return 0;
}

static const struct qic_sieving sieving = {
	.layout = &qic525_layout,
	.payload_bytes = QIC525_ROW_BYTES,
	.track_shift = 20,
	.track_mask = 0xf,
	.tracks_an_address = 2,
	.frame = QIC525_FRAME_BLOCKS,
	.is_filemark = is_filemark,
};

const struct sieve qic525_sieve = {
	.field_cells = QIC_MAX_FIELD * GCR_BYTE_CELLS,
	.symbol_cells = GCR_BYTE_CELLS,
	.tone_cells = 1,
	.blank_is_end = QIC525_CELLS(1100),
	.slip = QIC_SLIP,
	.splices = 64,
	.key_step = 1,
	.look_back = QIC_LOOK_BACK,
	.peaks = true,
	.numbers_span_tracks = true,
	.detail = &sieving,
	.sift = qic_sift,
	.check = qic_check,
	.is_symbol = qic_is_symbol,
	.identify = identify,
	.lay = lay,
};
