// SPDX-License-Identifier: GPL-2.0
#include "coding/crc.h"
#include "format/dlt1/sieve.h"

#define FIELD_CELLS	(DLT1_FIELD_BYTES * MFM_BYTE_CELLS)
#define POSTAMBLE_CELLS (DLT1_BLOCK_CELLS - DLT1_HEAD_CELLS - FIELD_CELLS)

/* The postamble's last 24 bits, and the blank behind them. */
#define TAIL_PATTERN 0x44444444444400ULL
#define TAIL_CELLS   48

/* Blocks are laid as closely as any tape has them. */
#define SLOT_CELLS   (DLT1_SHORT_GAP + DLT1_BLOCK_CELLS)
#define SPECK_STRIDE (32ULL * SLOT_CELLS)

/* Transitions lie two to four cells apart. */
static bool is_symbol(u32 cells)
{
	u32 zeros = ~cells & 0xffff;

	return !(cells & cells >> 1) &&
	       !(zeros & zeros >> 1 & zeros >> 2 & zeros >> 3);
}

static void check(const struct sieve *sieve, const u8 *copy, struct sighting *s)
{
	u8 field[DLT1_FIELD_BYTES];
	struct dlt1_cf2 cf2;

	mfm_decode(copy, COPY_MARGIN, field, sizeof(field));
	cf2 = dlt1_unpack_cf2(field + DLT1_CF2);
	s->state = dlt1_crc_valid(field) ? COPY_GOOD : COPY_DAMAGED;
	if (cf2.fixed_tag != DLT1_FIXED_TAG || cf2.track >= DLT1_TRACKS ||
	    (!copy_is_good(s) && (u8)cf2.block_offset != cf2.entity_control)) {
		s->state = COPY_DAMAGED;
		return;
	}
	s->flags |= SEEN_KEYED;
	s->track = cf2.track;
	s->key = (u64)s->track << 32 | cf2.block_offset * DLT1_KEY_STEP;
	s->digest = get_le(field + DLT1_CRC, DLT1_CRC_BYTES);
	s->block = 0;
	if (cf2.entity_number && cf2.entity_offset &&
	    cf2.entity_offset <= DLT1_ENTITY_BLOCKS)
		s->block = (cf2.entity_number - 1) * DLT1_ROWS +
			   (cf2.entity_offset - 1) * DLT1_CHANNELS + 1;
	if (!copy_is_good(s) || cf2.entity_offset != DLT1_OUTSIDE_ENTITY)
		return;
	s->flags |= SEEN_EMPTY | SEEN_CLOSING;
	if (dlt1_unpack_cf1(field + DLT1_CF1).type == DLT1_END_OF_DATA)
		s->flags |= SEEN_MARK;
}

/* Returns 1 if the copy is good. */
static int report(const struct sieve *sieve, struct sifting *sifting,
		  size_t first, u32 flags)
{
	struct sighting s = { .flags = flags };
	u8 copy[COPY_MOST_BYTES];

	take_copy(sieve, copy, sifting->cells, first);
	check(sieve, copy, &s);
	return sifting->found(sifting, first, copy, &s) ?: copy_is_good(&s);
}

/*
 * Data can look like a sync, but not behind so long a preamble without the
 * blank before it.
 */
static bool follows_gap(const u8 *cells, size_t first)
{
	return __builtin_popcountll(
		       get_cells(cells, first - DLT1_HEAD_CELLS - 160, 56)) < 8;
}

static int sift(const struct sieve *sieve, struct sifting *sifting)
{
	const u8 *cells = sifting->cells;
	size_t covered = sifting->from;
	int ret = 0;

	for (size_t at = sifting->from; at < sifting->to + 8 && ret >= 0;
	     at++) {
		u8 tone = cells[at / 8 - 2];

		if (!tone || tone != cells[at / 8 - 3] ||
		    tone != cells[at / 8 - 4] || tone == cells[at / 8 + 1]) {
			at |= 7;
		} else if (get_cells(cells, at - DLT1_SYNC_CELLS,
				     DLT1_SYNC_CELLS) == DLT1_SYNC_PATTERN &&
			   (at >= covered || follows_gap(cells, at))) {
			ret = report(sieve, sifting, at, 0);
			covered = at + FIELD_CELLS;
			at = ret > 0 ? covered + POSTAMBLE_CELLS : at;
		} else if (get_cells(cells, at - TAIL_CELLS, 56) ==
				   TAIL_PATTERN &&
			   at >= covered + FIELD_CELLS / 2) {
			ret = report(sieve, sifting,
				     at - POSTAMBLE_CELLS - FIELD_CELLS,
				     SEEN_HEADLESS);
			covered = at;
		}
	}
	return ret < 0 ? ret : 0;
}

static int identify(struct sightings *all)
{
	sightings_key_by_neighbours(all);
	sightings_drop_unkeyed(all);
	return dlt1_part_channels(all);
}

struct relay {
	struct route route;
	struct relaying *to;
	u32 lap;
	u64 next;    /* Block Offset */
	u64 shift;   /* cells that blank stretches have added to this lap */
	bool closed; /* by an EOTR or EOD block */
	bool ended;
	bool older;
};

static u64 offset_of(const struct sighting *s)
{
	return (u32)s->key / DLT1_KEY_STEP;
}

static void go_to(struct relay *r, const struct sighting *s)
{
	bool turns = s->track > r->lap;

	if (r->ended && (turns || offset_of(s) > r->next)) {
		r->shift += DLT1_BLANK_IS_END + SLOT_CELLS;
		r->older = true;
	}
	for (; r->lap < s->track;
	     r->lap++, r->next = r->shift = 0, r->closed = false) {
		const struct lap *lap = &r->route.lap[r->lap];

		r->to->incomplete |= (u64)(!r->closed && !r->older) << r->lap;
		if (!relaying_is_trial(r->to))
			relaying_speckle(r->to, lap,
					 r->next * SLOT_CELLS + r->shift,
					 lap->to - lap->from, SPECK_STRIDE);
	}
	relaying_speckle(r->to, &r->route.lap[r->lap],
			 r->next * SLOT_CELLS + r->shift,
			 offset_of(s) * SLOT_CELLS + r->shift, SPECK_STRIDE);
	r->next = offset_of(s) + 1;
}

/* @s is the first of @count halves of one block. */
static void put_block(struct relay *r, struct sightings *all,
		      const struct sighting *s, size_t count)
{
	u8 cells[DLT1_CHANNELS][DLT1_BLOCK_CELLS / 8 + CELL_SLACK] = {};
	u8 *both;

	go_to(r, s);
	both = relaying_place(r->to, &r->route.lap[r->lap],
			      offset_of(s) * SLOT_CELLS + r->shift +
				      DLT1_SHORT_GAP,
			      DLT1_BLOCK_CELLS);
	r->closed = r->ended = false;
	for (; count--; s++) {
		u8 field[DLT1_FIELD_BYTES];

		if (!copy_is_good(s))
			continue;
		r->closed |= !!(s->flags & SEEN_CLOSING);
		r->ended |= !!(s->flags & (SEEN_MARK | SEEN_BREAK));
		r->to->beyond_end += r->older;
		if (!both || r->to->error)
			continue;
		r->to->error = dlt1_load_field(all, s, field);
		if (!r->to->error)
			dlt1_encode(field, cells[s->key % DLT1_CHANNELS]);
	}
	if (both)
		interleave_bytes(cells[0], cells[1], DLT1_BLOCK_CELLS / 8,
				 both);
}

static int lay(struct sightings *all, struct relaying *relaying)
{
	struct relay r = { { relaying->transport }, relaying };

	dlt1_lay_route(&r.route);
	for (size_t i = 0, count; i < all->count && !relaying->error;
	     i += count) {
		const struct sighting *s = &all->list[i];

		count = 1 + (i + 1 < all->count && s[1].key == (s->key | 1));
		if (copy_is_good(s) || copy_is_good(s + count - 1))
			put_block(&r, all, s, count);
	}
	if (!r.ended && !r.older)
		relaying_note_unfinished(relaying, min(r.lap + r.closed,
						       DLT1_TRACKS - 1));
	return 0;
}

const struct sieve dlt1_sieve = {
	.field_cells = FIELD_CELLS,
	.symbol_cells = MFM_BYTE_CELLS,
	.tone_cells = 2,
	.blank_is_end = DLT1_BLANK_IS_END,
	.slip = 96,
	.splices = 64,
	.key_step = DLT1_KEY_STEP,
	.peaks = true,
	.sift = sift,
	.check = check,
	.is_symbol = is_symbol,
	.identify = identify,
	.settle = dlt1_order_channels,
	.lay = lay,
};
