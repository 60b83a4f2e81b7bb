// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/error.h"
#include "capture/slicer.h"
#include "rescue/harvest.h"
#include "rescue/stream.h"

#define BATCH_EDGES (1U << 20)

/*
 * Samples on which the slicer is chosen; a block of any format at 100 a cell.
 */
#define PROBE_SAMPLES (1U << 22)
#define MOST_AVERAGED 32

/* From the feed: enough has been seen. */
#define STOP 1

struct stream {
	const struct stream_order *order;
	struct stream_report *report;
	struct harvest harvest;
	struct signal_reading reading;
	u32 misses;  /* batches since the last good copy */
	bool sliced; /* the slicer has been chosen */
	struct slicer slicer;
	u64 samples;
	size_t probe_count;
	size_t edge_count;
	struct feed feed;
	struct cell_run run;
	double edges[BATCH_EDGES + 2 * FEED_ROOM];
	float probe[PROBE_SAMPLES + FEED_ROOM];
};

static void note_reading(struct stream *s, const struct signal_reading *reading)
{
	if (!s->report->reading.good &&
	    reading_is_better(reading, &s->report->reading))
		s->report->reading = *reading;
}

/*
 * Where damaged blocks show that the reading is right, trying all others again
 * is seldom of use.
 */
static bool should_detect(const struct stream *s)
{
	if (!s->reading.format)
		return true;
	return s->misses && (s->misses < 3 || s->misses % 8 == 0);
}

/*
 * Returns how many edges are done with; an even number, to keep pulses in
 * phase.
 */
static ssize_t decode_edges(struct stream *s, const double *edges, size_t count,
			    bool last)
{
	u64 good = s->harvest.good;
	struct transitions t;
	ssize_t done;

	if (should_detect(s)) {
		struct signal_reading found =
			detect_reading(edges, count, s->order->format, &s->run);

		note_reading(s, &found);
		if (found.good || (found.format && !good)) {
			s->reading = found;
			s->harvest.period = found.period;
		}
	}
	s->misses++;
	if (!s->order->all || !s->reading.format)
		return last ? (ssize_t)count : (ssize_t)(count * 3 / 4 & ~1UL);
	t = reading_transitions(&s->reading, edges, count);
	done = harvest_batch(&s->harvest, &t, last);
	s->misses = s->harvest.good > good ? 0 : s->misses;
	if (done < 0 || (size_t)done == t.count)
		return done < 0 ? done : (ssize_t)(last ? count : count & ~1UL);
	return (ssize_t)round_up(done * t.stride, 2);
}

static int drain_edges(struct stream *s, bool last)
{
	size_t at = 0;

	while (s->edge_count > at + (last ? 0 : BATCH_EDGES / 2)) {
		ssize_t done = decode_edges(s, s->edges + at,
					    s->edge_count - at, last);

		if (done < 0)
			return done;
		at += done;
	}
	s->edge_count = excess(s->edge_count, at);
	memmove(s->edges, s->edges + at, s->edge_count * sizeof(*s->edges));
	if (s->order->progress)
		s->order->progress(s->order->number, s->feed.bytes_read);
	return !s->order->all && s->report->reading.good ? STOP : 0;
}

static int take_edges(struct feed *feed, const double *times, size_t count)
{
	struct stream *s = container_of(feed, struct stream, feed);

	memcpy(s->edges + s->edge_count, times, count * sizeof(*times));
	s->edge_count += count;
	return s->edge_count < BATCH_EDGES ? 0 : drain_edges(s, false);
}

static int slice(struct stream *s, const float *values, size_t count)
{
	int ret = 0;

	for (size_t at = 0; at < count && !ret; at += FEED_ROOM) {
		s->edge_count += slicer_run(&s->slicer, values + at,
					    min(count - at, FEED_ROOM),
					    s->edges + s->edge_count);
		if (s->edge_count >= BATCH_EDGES)
			ret = drain_edges(s, false);
	}
	return ret;
}

/*
 * Where noise fills the room for edges, the search goes on behind it. True if
 * the signal is bare.
 */
static bool try_slicer(struct stream *s, const struct slicer *fresh,
		       struct signal_reading *best)
{
	const struct format *format = best->good ? best->format :
						   s->order->format;
	struct slicer slicer = *fresh;
	struct signal_reading found = {};
	bool bare = !fresh->peaks;

	for (size_t at = 0; at < s->probe_count && !found.good;) {
		size_t count = 0;

		for (; at < s->probe_count && count < BATCH_EDGES;
		     at += FEED_ROOM)
			count += slicer_run(&slicer, s->probe + at,
					    min(s->probe_count - at, FEED_ROOM),
					    s->edges + count);
		bare = bare && detect_is_bare(s->edges, count);
		if (!bare)
			found = detect_reading(s->edges, count, format,
					       &s->run);
		if (reading_is_better(&found, best)) {
			*best = found;
			s->slicer = *fresh;
		}
	}
	return bare;
}

/*
 * Averaging goes up in coarse steps until something is found, and then in fine
 * ones.
 */
static struct signal_reading choose_slicer(struct stream *s)
{
	struct signal_reading best = {};

	for (u32 averaged = 1;
	     averaged <= MOST_AVERAGED && !reading_is_clean(&best);
	     averaged *= best.good || averaged == 1 ? 2 : 4) {
		if (best.good && 2 * averaged > best.period)
			break;
		if (try_slicer(s, &(struct slicer){ false, averaged }, &best))
			break;
		try_slicer(s, &(struct slicer){ true, averaged }, &best);
	}
	return best;
}

static int probe(struct stream *s, bool last)
{
	struct signal_reading best = choose_slicer(s);
	size_t kept = PROBE_SAMPLES / 4;

	note_reading(s, &best);
	if (!s->order->all && best.good)
		return STOP;
	s->sliced = s->order->all &&
		    (best.good || best.damaged > (last ? 0 : 2));
	if (s->sliced) {
		s->samples = s->probe_count;
		s->report->peaks = s->slicer.peaks;
		return slice(s, s->probe, s->probe_count);
	}
	if (!last) {
		memmove(s->probe, s->probe + s->probe_count - kept,
			kept * sizeof(*s->probe));
		s->probe_count = kept;
	}
	return 0;
}

static int take_samples(struct feed *feed, const float *values, size_t count)
{
	struct stream *s = container_of(feed, struct stream, feed);

	s->samples += count;
	if (s->sliced)
		return slice(s, values, count);
	memcpy(s->probe + s->probe_count, values, count * sizeof(*values));
	s->probe_count += count;
	return s->probe_count < PROBE_SAMPLES ? 0 : probe(s, false);
}

static int finish(struct stream *s)
{
	int ret = s->probe_count && !s->sliced ? probe(s, true) : 0;

	if (!ret && s->sliced)
		s->edge_count += slicer_finish(&s->slicer,
					       s->edges + s->edge_count);
	return ret ?: drain_edges(s, true);
}

static void complete_report(struct stream *s, size_t first)
{
	const struct stream_order *order = s->order;
	double second = order->channel->analog ? order->capture->sample_rate :
						 1;

	sightings_end_stream(order->all, first,
			     order->channel->analog ? (double)s->samples :
						      s->feed.now);
	s->report->reading = s->reading;
	s->report->cell_rate = s->reading.format ? second / s->harvest.period :
						   0;
	s->report->retried = s->harvest.retried;
	for (size_t i = first; i < order->all->count; i++)
		++*(copy_is_good(&order->all->list[i]) ? &s->report->good :
							 &s->report->damaged);
}

int stream_decode(const struct stream_order *order,
		  struct stream_report *report)
{
	struct stream *s = calloc(1, sizeof(*s));
	size_t first = order->all ? order->all->count : 0;
	int ret;

	if (!s)
		return fail_no_memory();
	*report = (struct stream_report){};
	s->order = order;
	s->report = report;
	s->harvest = (struct harvest){ order->all, &s->run, order->number };
	s->feed.take_edges = take_edges;
	s->feed.take_samples = take_samples;
	ret = order->capture->kind->play(order->capture, order->channel,
					 &s->feed);
	if (!ret)
		ret = feed_flush(&s->feed);
	if (!ret)
		ret = finish(s);
	if (!ret && order->all)
		complete_report(s, first);
	free(s);
	return ret == STOP ? 0 : ret;
}
