// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/error.h"
#include "transport/survey.h"

#define PIECE_BYTES 65536

struct survey {
	const struct capstan_geometry *geometry;
	survey_fn visit;
	void *context;
	bool started;
	u64 visited;
	u8 zeros[PIECE_BYTES];
	u8 data[PIECE_BYTES + CELL_SLACK];
};

static u64 piece_cells(const struct survey *s)
{
	return (u64)PIECE_BYTES / s->geometry->channels * 8;
}

static void trim(const struct survey *s, struct capstan_stretch *stretch)
{
	u32 channels = s->geometry->channels;
	size_t end = capstan_bytes(s->geometry, stretch->cells);
	size_t lead = s->started ? 0 :
				   span_of(stretch->data, end, 0) / channels;

	while (end && !stretch->data[end - 1])
		end--;
	stretch->cells = excess(DIV_ROUND_UP(end, channels), lead) * 8;
	stretch->start += lead * 8;
	stretch->data += lead * channels;
}

/* A blank stretch is passed on only once a recording is known to follow it. */
static int visit_recorded(struct survey *s, struct capstan_stretch stretch)
{
	struct capstan_stretch gap = { .data = s->zeros,
				       .track = stretch.track };
	int ret = 0;

	trim(s, &stretch);
	if (!stretch.cells)
		return 0;
	for (gap.start = s->visited;
	     s->started && gap.start < stretch.start && !ret;
	     gap.start += gap.cells) {
		gap.cells = min(stretch.start - gap.start, piece_cells(s));
		ret = s->visit(s->context, &gap);
	}
	s->started = true;
	s->visited = stretch.start + stretch.cells;
	return ret ?: s->visit(s->context, &stretch);
}

int survey_track(struct transport *t, u32 track, survey_fn visit, void *context)
{
	struct survey *s = calloc(1, sizeof(*s));
	struct capstan_stretch stretch = { .track = track };
	int ret = 0;

	if (!s)
		return fail_no_memory();
	s->geometry = &t->cartridge.geometry;
	s->visit = visit;
	s->context = context;

	for (; stretch.start < s->geometry->track_cells && !ret;
	     stretch.start += stretch.cells) {
		stretch.data = s->data;
		stretch.cells = piece_cells(s);
		ret = t->ops->read(t, &stretch, TRANSPORT_LAST_ATTEMPT);
		if (!ret)
			ret = visit_recorded(s, stretch);
		else if (ret > 0)
			ret = 0;
	}
	free(s);
	return ret;
}
