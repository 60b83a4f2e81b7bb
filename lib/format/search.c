// SPDX-License-Identifier: GPL-2.0
#include "format/search.h"

#define GLANCE_BYTES 4096

static int is_blank(const struct search *s, spot_t spot)
{
	struct transport *t = s->route->transport;
	const struct capstan_geometry *g = &t->cartridge.geometry;
	u8 cells[GLANCE_BYTES + CELL_SLACK];
	struct capstan_stretch stretch = { cells,
					   round_down(spot_cell(spot), 8),
					   s->glance,
					   route_track(s->route, spot) };

	stretch.cells = min(stretch.cells, g->track_cells - stretch.start);
	return transport_read_all(t, &stretch) ?:
		       span_of(cells, capstan_bytes(g, stretch.cells), 0) ==
			       capstan_bytes(g, stretch.cells);
}

/*
 * Move s->sure on to @target, or to the end of the recording if that is sooner.
 */
static int make_sure(struct search *s, spot_t target)
{
	while (s->sure < target && !s->ended) {
		spot_t next = route_advance(s->route, s->sure, s->stride);
		int ret = next == route_end(s->route) ? 1 : is_blank(s, next);

		/*
		 * It may be a dropout or the end of a track, which reading
		 * passes.
		 */
		if (ret > 0) {
			ret = s->ops->crosses(s, s->sure, next);
			s->ended = !ret;
		}
		if (ret < 0)
			return ret;
		if (!s->ended)
			s->sure = next;
	}
	return 0;
}

/* Strides double until one overshoots; then they halve. */
int search_run(struct search *s, spot_t from, spot_t limit,
	       const struct place *goal)
{
	u64 step = s->grain;
	bool overshot = false;

	while (step >= s->grain) {
		spot_t at = route_advance(s->route, from, step);
		spot_t to = min(route_advance(s->route, at, s->grain), limit);
		int ret = at < to ? make_sure(s, to) : 0;

		if (!ret && at < min(to, s->sure))
			ret = s->ops->sample(s, &at, min(to, s->sure), goal);
		if (ret < 0)
			return ret;
		if (ret)
			from = at;
		overshot |= !ret;
		step = overshot ? step / 2 : step * 2;
	}
	return 0;
}
