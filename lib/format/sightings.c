// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "base/io.h"
#include "format/sightings.h"

/* Rewriting puts a block at most this far from its neighbours' numbers. */
#define REORDERING 8

static int spool_failed(int error)
{
	return fail(
		-EIO,
		"cannot keep the blocks in a temporary file: %s; TMPDIR chooses where",
		strerror(-error));
}

static int write_batch(struct sightings *all)
{
	int ret = write_fully(all->fd, all->batch, all->unwritten);

	all->unwritten = 0;
	return ret ? spool_failed(ret) : 0;
}

int sightings_store(struct sightings *all, struct sighting *sighting,
		    const u8 *copy)
{
	size_t size = copy_bytes(all->sieve);
	int ret = all->unwritten + size > sizeof(all->batch) ?
			  write_batch(all) :
			  0;

	memcpy(all->batch + all->unwritten, copy, size);
	all->unwritten += size;
	sighting->slot = all->slots++;
	return ret;
}

int sightings_add(struct sightings *all, const struct sighting *sighting,
		  const u8 *copy)
{
	if (all->count == MOST_SIGHTINGS)
		return fail(
			-EMEDIUMTYPE,
			"the captures have more than %u copies of blocks; give fewer passes at once",
			MOST_SIGHTINGS);
	if (all->count == all->room) {
		size_t room = min(2 * all->room + 1024, MOST_SIGHTINGS);
		struct sighting *list = reallocarray(all->list, room,
						     sizeof(*list));

		if (!list)
			return fail_no_memory();
		all->list = list;
		all->room = room;
	}
	all->list[all->count] = *sighting;
	return sightings_store(all, &all->list[all->count++], copy);
}

int sightings_load(struct sightings *all, const struct sighting *sighting,
		   u8 *copy)
{
	size_t size = copy_bytes(all->sieve);
	ssize_t got;

	if (all->unwritten && write_batch(all))
		return -EIO;
	got = pread_fully(all->fd, copy, size, (u64)sighting->slot * size);
	memset(copy + size, 0, CELL_SLACK);
	return (size_t)got == size ? 0 :
				     spool_failed(got < 0 ? (int)got : -EIO);
}

static int compare_times(const void *first, const void *second)
{
	const struct sighting *a = first, *b = second;

	return (a->time > b->time) - (a->time < b->time);
}

/* A retry, or the overlap of two batches, shows a copy twice. */
static void drop_repeats(struct sightings *all, size_t first)
{
	size_t kept = first + 1;

	for (size_t i = kept; i < all->count; i++) {
		struct sighting *last = &all->list[kept - 1],
				*s = &all->list[i];

		if (s->time - last->time >
		    (double)s->period * all->sieve->field_cells / 4)
			all->list[kept++] = *s;
		else if (s->state > last->state ||
			 (s->state == last->state && s->slot < last->slot))
			*last = *s;
	}
	all->count = kept;
}

void sightings_end_stream(struct sightings *all, size_t first, double end)
{
	const struct sighting *good = NULL; /* the next */

	if (first == all->count)
		return;
	qsort(all->list + first, all->count - first, sizeof(*all->list),
	      compare_times);
	drop_repeats(all, first);
	for (size_t i = all->count; i-- > first;) {
		struct sighting *s = &all->list[i];
		bool last = i + 1 == all->count;

		if ((last ? end : s[1].time) - s->time >
		    (double)s->period * (double)all->sieve->blank_is_end)
			s->flags |= SEEN_QUIET;
		else if (!last)
			s->flags |= SEEN_FOLLOWED;
		if ((s->flags & SEEN_QUIET) && good &&
		    good->track == s->track && good->key > s->key &&
		    !(good->flags & SEEN_OPENING))
			s->flags |= SEEN_BREAK;
		good = copy_is_good(s) ? s : good;
	}
}

static int compare_keys(const void *first, const void *second)
{
	const struct sighting *a = first, *b = second;

	if (a->key != b->key)
		return a->key < b->key ? -1 : 1;
	if (a->pass != b->pass)
		return a->pass < b->pass ? -1 : 1;
	return (a->slot > b->slot) - (a->slot < b->slot);
}

void sightings_sort_by_key(struct sightings *all)
{
	if (all->count)
		qsort(all->list, all->count, sizeof(*all->list), compare_keys);
}

void sightings_drop_unkeyed(struct sightings *all)
{
	size_t kept = 0;

	for (size_t i = 0; i < all->count; i++)
		if (all->list[i].flags & SEEN_KEYED)
			all->list[kept++] = all->list[i];
	all->count = kept;
}

/* Damaged copies in a row, and the good ones either side; those may be NULL. */
struct row {
	struct sighting *before;
	struct sighting *first;
	struct sighting *after;
	s64 count;
};

static bool is_near(const struct sighting *s, const struct sighting *anchor,
		    u32 cells, u32 step)
{
	double blocks = fabs(s->time - anchor->time) / s->period / cells;

	return fabs((double)s->key - (double)anchor->key) <=
	       (blocks + REORDERING) * step;
}

static void key_one(const struct sieve *sieve, const struct row *row, s64 n)
{
	const struct sighting *before = row->before, *after = row->after;
	struct sighting *s = row->first + n;
	bool forward = before && (!after || s->time - before->time <=
						    after->time - s->time);
	const struct sighting *anchor = forward ? before : after;
	bool enclosed = before && after && before->pass == after->pass &&
			after->key > before->key;
	s64 span = enclosed ?
			   (s64)(after->key - before->key) / sieve->key_step :
			   0;
	s64 steps = forward ? n + 1 : n - row->count;
	bool exact = span == row->count + 1;
	bool addressed = (s->flags & SEEN_KEYED) &&
			 is_near(s, anchor, sieve->field_cells,
				 sieve->key_step);
	u64 own = s->key;

	s->pass = anchor->pass;
	/*
	 * A slip can leave a valid address that is wrong, so a count that fits
	 * goes first.
	 */
	if (addressed && !exact)
		return;
	if (span > row->count + 1)
		steps = llrint((s->time - anchor->time) /
			       (after->time - before->time) * (double)span);
	s->key = anchor->key + steps * sieve->key_step;
	s->block = anchor->block + steps * sieve->key_step;
	s->track = anchor->track;
	s->flags |= SEEN_KEYED;
	if (!exact || (addressed && own != s->key))
		s->flags |= SEEN_GUESSED;
	if (s->key >> 32 != anchor->key >> 32)
		s->flags &= ~SEEN_KEYED;
}

static void key_row(struct sightings *all, const struct row *row)
{
	bool alone = !row->before && !row->after;

	/*
	 * With nothing to bear them out, their own addresses may serve a
	 * splice.
	 */
	for (s64 n = 0; n < row->count; n++) {
		if (alone) {
			row->first[n].pass = all->passes;
			row->first[n].flags |= SEEN_GUESSED;
		} else {
			key_one(all->sieve, row, n);
		}
	}
	all->passes += alone;
}

void sightings_key_by_neighbours(struct sightings *all)
{
	struct sighting *end = all->list + all->count;
	struct row row = {};

	for (struct sighting *s = all->list; s < end; s++) {
		const struct sighting *last = row.before;
		bool stream_ends = s + 1 == end || s[1].stream != s->stream;

		if (!copy_is_good(s)) {
			row.first = row.count++ ? row.first : s;
		} else {
			s->pass =
				last && last->track == s->track &&
						s->key + all->sieve->look_back >
							last->key &&
						!((last->flags & SEEN_QUIET) &&
						  s->key <= last->key) ?
					last->pass :
					all->passes++;
			row.after = s;
			key_row(all, &row);
			row = (struct row){ s };
		}
		if (stream_ends) {
			key_row(all, &row);
			row = (struct row){};
		}
	}
}

void sightings_free(struct sightings *all)
{
	if (all->fd >= 0)
		close(all->fd);
	free(all->list);
}
