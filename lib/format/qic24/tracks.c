// SPDX-License-Identifier: GPL-2.0
#include "format/qic24/tracks.h"

/* The usual spacing of the markers, beyond the least of 5.7. */
#define BOT_TO_LOAD_POINT    QIC24_CELLS(914.4)
#define EARLY_WARNING_TO_EOT QIC24_CELLS(1219.2)

/* 12.2.4 to 12.2.6; where they give a range, its middle. */
#define BURST_START	   QIC24_CELLS(190.5)
#define FORWARD_DATA_START QIC24_CELLS(88.9)
#define FORWARD_DATA_END   QIC24_CELLS(914.4)
#define REVERSE_DATA_START QIC24_CELLS(38.1)
#define REVERSE_DATA_END   QIC24_CELLS(685.8)
#define HOLE_CLEARANCE	   QIC24_CELLS(2.56)

/* An underrun can add a run-out behind the last postamble. */
#define RUN_OUT_ROOM	   QIC24_CELLS(10)
#define CONTROL_BLOCK_ROOM QIC24_CELLS(32)

/*
 * 90 inches a second, the top of the standard's range, with heads 0.3 in apart.
 */
#define CELL_RATE 900000
#define HEAD_GAP  3000

void qic24_shape(u32 tracks, u32 length_mm, struct capstan_geometry *g)
{
	u64 length = round_up(length_mm * 100000ULL / 254, 8);

	*g = (struct capstan_geometry){
		.track_cells = BOT_TO_LOAD_POINT + length +
			       EARLY_WARNING_TO_EOT,
		.load_point = BOT_TO_LOAD_POINT,
		.early_warning = BOT_TO_LOAD_POINT + length,
		.reverse_tracks = 0xaa & ((1U << tracks) - 1),
		.tracks = tracks,
		.channels = 1,
		.head_gap = HEAD_GAP,
		.cell_rate = CELL_RATE,
		.length_mm = length_mm,
	};
}

bool qic24_ends_before_load_point(u32 track)
{
	return track == 1 || track == 7;
}

u64 qic24_past_load_point(const struct capstan_geometry *g)
{
	return g->track_cells - g->load_point + HOLE_CLEARANCE;
}

void qic24_lay_tracks(struct route *route, struct qic_track *tracks,
		      bool control_blocks)
{
	const struct capstan_geometry *g =
		&route->transport->cartridge.geometry;

	route->laps = g->tracks;
	for (u32 n = 0; n < g->tracks; n++) {
		bool reverse = capstan_is_reverse(g, n);
		u64 first_marker = reverse ? g->track_cells - g->early_warning :
					     g->load_point;
		u64 last_marker = first_marker + g->early_warning -
				  g->load_point;
		u64 end = last_marker +
			  (reverse ? REVERSE_DATA_END : FORWARD_DATA_END);

		route->lap[n] = (struct lap){ .track = n,
					      .from = first_marker,
					      .to = end };
		tracks[n].data_from = first_marker +
				      (reverse ? REVERSE_DATA_START :
						 FORWARD_DATA_START);
		tracks[n].data_to = end - RUN_OUT_ROOM -
				    (control_blocks ? CONTROL_BLOCK_ROOM : 0);
		if (qic24_ends_before_load_point(n))
			tracks[n].data_to = last_marker - HOLE_CLEARANCE -
					    RUN_OUT_ROOM;
	}
	tracks[0].burst = 0xff;
	tracks[0].burst_from = BURST_START;
}
