/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a format knows about finding its blocks in a capture. A sieve picks
 * copies of blocks out of loose cells, says which block each is, and lays the
 * best of them on a fresh tape, which the ordinary reader then reads.
 */
#ifndef CAPSTAN_FORMAT_SIEVE_H
#define CAPSTAN_FORMAT_SIEVE_H

#include "format/route.h"

/* A copy is its field's cells, with this many either side. */
#define COPY_MARGIN	256
#define COPY_MOST_BYTES 9216

enum copy_state {
	COPY_DAMAGED,
	COPY_CONFLICT, /* good copies differ */
	COPY_SPLICED,  /* good, from damaged copies */
	COPY_MENDED,   /* good, by the block's own codes */
	COPY_GOOD,
};

/* From a sieve. */
#define SEEN_KEYED    (1U << 0) /* the key, the block and the track are set */
#define SEEN_HEADLESS (1U << 1) /* the copy was lined up by its end */
#define SEEN_OPENING  (1U << 2) /* it is the first of a track */
#define SEEN_CLOSING                                                           \
	(1U << 3)		/* the recording stops in good order behind it \
				 */
#define SEEN_MARK     (1U << 4) /* it is a filemark, or its frame has one */
#define SEEN_EMPTY    (1U << 5) /* nothing for the host, so copies may differ */
#define SEEN_BORROWED (1U << 6) /* another block may have its key */
/* From comparing sightings. */
#define SEEN_GUESSED  (1U << 8)	 /* the key is only likely */
#define SEEN_QUIET    (1U << 9)	 /* enough silence follows to end a reading */
#define SEEN_BREAK    (1U << 10) /* and the same track then goes on */
#define SEEN_FOLLOWED (1U << 11) /* another copy comes soon after */
#define SEEN_DOUBTED \
	(1U << 12) /* the block that it borrowed from may be lost */

/**
 * struct sighting - one copy of a block; after merging, the block
 * @key: orders the blocks of a tape, and is the same for copies of one
 * @digest: of a good copy's contents
 * @time: when it started, in its stream's unit
 * @period: of a cell, likewise
 * @slot: where its cells are kept
 * @block: its number as a struct loss gives it
 * @pass: which run along a track it is of
 * @flags: SEEN_*
 * @stream: which channel of which file it is of
 * @copies: after merging, the most that one pass had
 * @track: as near as can be told
 * @state: an enum copy_state
 * @rank: of good copies with one key, only those of the highest rank count
 */
struct sighting {
	u64 key;
	u64 digest;
	double time;
	float period;
	u32 slot;
	u32 block;
	u32 pass;
	u16 flags;
	u16 stream;
	u8 copies;
	u8 track;
	u8 state;
	u8 rank;
};

static inline bool copy_is_good(const struct sighting *s)
{
	return s->state >= COPY_SPLICED;
}

/*
 * Loose cells, which have plenty of zeros either side, and who wants their
 * blocks.
 */
struct sifting {
	const u8 *cells;
	size_t from;
	size_t to;
	int (*found)(struct sifting *sifting, size_t first, const u8 *copy,
		     const struct sighting *sighting);
};

struct relaying;
struct sightings;

/**
 * struct sieve - lengths are in cells
 * @field_cells: what a copy's check covers
 * @symbol_cells: of one byte
 * @tone_cells: between the transitions of a preamble
 * @blank_is_end: so much silence ends a reading
 * @slip: by how much damage can shift the rest of a copy
 * @splices: how many ways to try of combining copies. Each is a chance for a
 *	wrong one to pass, so a weak check gets few.
 * @key_step: between the keys of successive blocks
 * @look_back: a key this far behind the last starts another pass
 * @pulses: drives give a pulse for each transition, not a change of level
 * @peaks: the head's own signal is what gets digitised, not an equalised one
 * @numbers_span_tracks: block numbers do not start again on each track
 * @detail: the format's own
 * @sift: report each copy
 * @check: fill in the state of a copy, and if it is good all else that it tells
 * @is_symbol: whether these cells are a byte's
 * @identify: settle the keys of sightings that are in order of time. Those left
 *	without SEEN_KEYED are dropped.
 * @settle: amend the merged sightings likewise; may be NULL
 * @lay: put merged sightings on a tape
 */
struct sieve {
	u32 field_cells;
	u32 symbol_cells;
	u32 tone_cells;
	u64 blank_is_end;
	u32 slip;
	u32 splices;
	u32 key_step;
	u32 look_back;
	bool pulses;
	bool peaks;
	bool numbers_span_tracks;
	const void *detail;
	int (*sift)(const struct sieve *sieve, struct sifting *sifting);
	void (*check)(const struct sieve *sieve, const u8 *copy,
		      struct sighting *sighting);
	bool (*is_symbol)(u32 cells);
	int (*identify)(struct sightings *all);
	int (*settle)(struct sightings *all);
	int (*lay)(struct sightings *all, struct relaying *relaying);
};

static inline size_t copy_bytes(const struct sieve *sieve)
{
	return DIV_ROUND_UP(sieve->field_cells + 2 * COPY_MARGIN, 8);
}

/* @size bytes of cells from any cell on. Needs CELL_SLACK. */
static inline void take_cells(u8 *to, const u8 *cells, size_t first,
			      size_t size)
{
	for (size_t i = 0; i < size; i += 7)
		store_be64(to + i, get_cells(cells, first + 8 * i, 56) << 8);
}

/* The copy of a field that starts at @first. */
static inline void take_copy(const struct sieve *sieve, u8 *copy,
			     const u8 *cells, size_t first)
{
	take_cells(copy, cells, first - COPY_MARGIN, copy_bytes(sieve));
}

#endif
