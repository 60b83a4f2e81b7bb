// SPDX-License-Identifier: GPL-2.0
#include "format/qic/sieve.h"
#include "format/qic24/block.h"
#include "format/qic24/qic24.h"
#include "format/qic24/tracks.h"

static bool is_filemark(const struct qic_block *block)
{
	return block->kind == QIC_MARK;
}

static int identify(struct sightings *all)
{
	sightings_key_by_neighbours(all);
	return 0;
}

static int lay(struct sightings *all, struct relaying *relaying)
{
	struct qic_track tracks[CAPSTAN_MAX_TRACKS] = {};
	struct route route = { relaying->transport };

	qic24_lay_tracks(&route, tracks, false);
	qic_lay(all, all->list, all->count, &route, relaying);
	return 0;
}

static const struct qic_sieving sieving = {
	.layout = &qic24_layout,
	.payload_bytes = QIC24_DATA_BYTES,
	.track_shift = 24,
	.track_mask = 0xff,
	.tracks_an_address = 1,
	.frame = 1,
	.is_filemark = is_filemark,
};

const struct sieve qic24_sieve = {
	.field_cells = QIC24_FIELD_BYTES * GCR_BYTE_CELLS,
	.symbol_cells = GCR_BYTE_CELLS,
	.tone_cells = 1,
	.blank_is_end = QIC24_CELLS(1100),
	.slip = QIC_SLIP,
	.splices = 8,
	.key_step = 1,
	.look_back = QIC_LOOK_BACK,
	.pulses = true,
	.peaks = true,
	.numbers_span_tracks = true,
	.detail = &sieving,
	.sift = qic_sift,
	.check = qic_check,
	.is_symbol = qic_is_symbol,
	.identify = identify,
	.lay = lay,
};
