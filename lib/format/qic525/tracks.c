// SPDX-License-Identifier: GPL-2.0
#include "format/qic525/block.h"
#include "format/qic525/tracks.h"

#define BOT_TO_LOAD_POINT    QIC525_CELLS(914.4)
#define EARLY_WARNING_TO_EOT QIC525_CELLS(1219.2)

/* Table 6.1; where it gives a range, its middle. */
#define BURST_START	  QIC525_CELLS(190.5)
#define DATA_START	  QIC525_CELLS(88.9)
#define LATEST_DATA_START QIC525_CELLS(101)
#define FORWARD_DATA_END  QIC525_CELLS(914)
#define REVERSE_DATA_END  QIC525_CELLS(686)
#define HOLE_CLEARANCE	  QIC525_CELLS(2.6)

#define TRACKS_WITH_BURSTS 12
#define TRACKS_BY_THE_HOLE \
	(1U << 1 | 1U << 3 | 1U << 5 | 1U << 13 | 1U << 15 | 1U << 19)
#define FULL_DENSITY 0xff
#define HALF_DENSITY 0xaa

/* 120 inches a second, with heads 0.3 in apart. */
#define CELL_RATE 2400000
#define HEAD_GAP  6000

void qic525_shape(u32 length_mm, struct capstan_geometry *g)
{
	u64 length = round_up(length_mm * 100000ULL / 127, 8);

	*g = (struct capstan_geometry){
		.track_cells = BOT_TO_LOAD_POINT + length +
			       EARLY_WARNING_TO_EOT,
		.load_point = BOT_TO_LOAD_POINT,
		.early_warning = BOT_TO_LOAD_POINT + length,
		.reverse_tracks = 0xaaaaaaaa & ((1U << QIC525_TRACKS) - 1),
		.tracks = QIC525_TRACKS + 1,
		.channels = 1,
		.head_gap = HEAD_GAP,
		.cell_rate = CELL_RATE,
		.length_mm = length_mm,
	};
}

void qic525_lay_tracks(struct route *route, struct qic_track *tracks, u32 first,
		       u32 count)
{
	const struct capstan_geometry *g =
		&route->transport->cartridge.geometry;

	route->laps = count;
	for (u32 n = 0; n < count; n++) {
		u32 lane = first + n;
		bool reverse = capstan_is_reverse(g, lane);
		u64 first_marker = reverse ? g->track_cells - g->early_warning :
					     g->load_point;
		u64 last_marker = first_marker + g->early_warning -
				  g->load_point;
		u64 end = last_marker +
			  (reverse ? REVERSE_DATA_END : FORWARD_DATA_END);

		/*
		 * Reading starts clear of any burst, within the long preamble.
		 */
		route->lap[n] = (struct lap){ lane,
					      first_marker + LATEST_DATA_START,
					      end };
		tracks[n] = (struct qic_track){
			.burst_from = BURST_START,
			.data_from = first_marker + DATA_START,
			.data_to = TRACKS_BY_THE_HOLE >> lane & 1 ?
					   last_marker - HOLE_CLEARANCE :
					   end,
		};
		if (lane < TRACKS_WITH_BURSTS || lane == QIC525_DIRECTORY_LANE)
			tracks[n].burst = lane < 2 ? HALF_DENSITY :
						     FULL_DENSITY;
	}
}

int qic525_has_directory_burst(struct transport *t)
{
	u8 cells[4096];
	struct capstan_stretch stretch = { cells, BOT_TO_LOAD_POINT,
					   sizeof(cells) * 8,
					   QIC525_DIRECTORY_LANE };

	return transport_read_all(t, &stretch) ?:
		       span_of(cells, sizeof(cells), 0) < sizeof(cells);
}
