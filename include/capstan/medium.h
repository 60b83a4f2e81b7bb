/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where cells and flaws lie in a cartridge image. The loop back end and the
 * library both play images, and share this so that they cannot disagree. It is
 * part of the image format (docs/cartridge.md): results must never change.
 */
#ifndef CAPSTAN_MEDIUM_H
#define CAPSTAN_MEDIUM_H

#ifdef __KERNEL__
#include <linux/math64.h>
#define capstan_divide(a, b) div64_u64(a, b)
#else
#include <stdbool.h>
#define capstan_divide(a, b) ((a) / (b))
#endif

#include <capstan/abi.h>

#define CAPSTAN_IMAGE_ALIGN 4096
/* These two bound the work that flaws can cause for each cell. */
#define CAPSTAN_MIN_FLAW_SPACING 512
#define CAPSTAN_MAX_FLAW_OVERLAP 64

static inline bool capstan_geometry_valid(const struct capstan_geometry *g)
{
	return g->tracks && g->tracks <= CAPSTAN_MAX_TRACKS && g->channels &&
	       g->channels <= CAPSTAN_MAX_CHANNELS && g->cell_rate &&
	       g->track_cells <= CAPSTAN_MAX_TRACK_CELLS &&
	       g->load_point < g->early_warning &&
	       g->early_warning <= g->track_cells &&
	       g->head_gap <= CAPSTAN_MAX_HEAD_GAP &&
	       !((g->track_cells | g->head_gap | g->undo_cells) & 7);
}

static inline bool capstan_flaws_valid(const struct capstan_flaws *flaws)
{
	for (int kind = 0; kind < CAPSTAN_FLAW_KINDS; kind++) {
		const struct capstan_flaw_rule *rule = &flaws->rule[kind];

		if (!rule->spacing)
			continue;
		if (rule->spacing < CAPSTAN_MIN_FLAW_SPACING ||
		    rule->spacing >
			    CAPSTAN_MAX_TRACK_CELLS * CAPSTAN_MAX_TRACKS ||
		    rule->longest / CAPSTAN_MAX_FLAW_OVERLAP > rule->spacing ||
		    !rule->shortest || rule->shortest > rule->longest)
			return false;
	}
	return true;
}

/* The bytes that @cells of every channel take. */
static inline __u64 capstan_bytes(const struct capstan_geometry *g, __u64 cells)
{
	return ((cells + 7) >> 3) * g->channels;
}

/* The length of @track, or 0 if there is no such track. */
static inline __u64 capstan_track_cells(const struct capstan_geometry *g,
					__u32 track)
{
	if (track == CAPSTAN_UNDO_TRACK)
		return g->undo_cells;
	return track < g->tracks ? g->track_cells : 0;
}

static inline bool capstan_is_reverse(const struct capstan_geometry *g,
				      __u32 track)
{
	return track < g->tracks && (g->reverse_tracks >> track & 1);
}

static inline __u64 capstan_stride(const struct capstan_geometry *g,
				   __u64 cells)
{
	return (capstan_bytes(g, cells) + CAPSTAN_IMAGE_ALIGN - 1) &
	       ~(__u64)(CAPSTAN_IMAGE_ALIGN - 1);
}

/* Bytes from the start of the undo area to the byte that holds @position. */
static inline __u64 capstan_offset(const struct capstan_geometry *g,
				   __u32 track, __u64 position)
{
	__u64 offset = (position >> 3) * g->channels;

	if (track == CAPSTAN_UNDO_TRACK)
		return offset;
	return capstan_stride(g, g->undo_cells) +
	       track * capstan_stride(g, g->track_cells) + offset;
}

/* Where the stretch beside @erase starts on @track. */
static inline __u64 capstan_beside(const struct capstan_geometry *g,
				   const struct capstan_erase *erase,
				   __u32 track)
{
	if (capstan_is_reverse(g, track) == capstan_is_reverse(g, erase->track))
		return erase->start;
	return g->track_cells - erase->start - erase->cells;
}

/* Clear cells [@from, @to) of one channel. */
static inline void capstan_wipe(__u8 *cells, __u32 channels, __u32 channel,
				__u64 from, __u64 to)
{
	while (from < to) {
		__u8 mask = 0xff >> (from & 7);
		__u64 next = (from | 7) + 1;

		if (next > to)
			mask &= 0xff << (next - to);
		cells[(from >> 3) * channels + channel] &= ~mask;
		from = next;
	}
}

/* The output function of SplitMix64. */
static inline __u64 capstan_mix(__u64 x)
{
	x += 0x9e3779b97f4a7c15ULL;
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
	return x ^ x >> 31;
}

/* Cells in memory, and the place on tape that they stand for. */
struct capstan_stretch {
	__u8 *data;
	__u64 start;
	__u64 cells;
	__u32 track;
};

/*
 * Wipe the cells of @s that flaws of @kind cover. The data areas of all tracks,
 * laid end to end, are cut into lots of rule->spacing cells, with one flaw
 * starting in each. A retry gets past a passing flaw once @attempt is high
 * enough; other kinds are applied with @attempt 0.
 */
static inline void capstan_apply_flaws(const struct capstan_geometry *g,
				       const struct capstan_flaws *flaws,
				       int kind, __u32 attempt,
				       const struct capstan_stretch *s)
{
	const struct capstan_flaw_rule *rule = &flaws->rule[kind];
	__u64 area = g->early_warning - g->load_point;
	__u64 first = capstan_is_reverse(g, s->track) ?
			      g->track_cells - g->early_warning :
			      g->load_point;
	__u64 from = s->start > first ? s->start : first;
	__u64 to = s->start + s->cells;
	__u64 skipped = from - s->start;
	__u64 lot;

	if (to > first + area)
		to = first + area;
	if (!rule->spacing || s->track >= g->tracks || from >= to)
		return;
	from += s->track * area - first;
	to += s->track * area - first;

	lot = from > rule->longest ? from - rule->longest : 0;
	for (lot = capstan_divide(lot, rule->spacing); lot * rule->spacing < to;
	     lot++) {
		__u64 place = capstan_mix(capstan_mix(flaws->seed) +
					  lot * CAPSTAN_FLAW_KINDS + kind);
		__u64 shape = capstan_mix(place);
		__u64 start = lot * rule->spacing + place -
			      capstan_divide(place, rule->spacing) *
				      rule->spacing;
		__u64 end = start + rule->shortest +
			    (__u32)shape % (rule->longest - rule->shortest + 1);

		if (attempt > (__u32)(shape >> 48) % 3 || end <= from ||
		    start >= to)
			continue;
		capstan_wipe(s->data, g->channels,
			     (__u16)(shape >> 32) % g->channels,
			     (start > from ? start - from : 0) + skipped,
			     (end < to ? end : to) - from + skipped);
	}
}

/* Leave in @s what the tape will hold when it is recorded. */
static inline void capstan_record_flaws(const struct capstan_geometry *g,
					const struct capstan_flaws *flaws,
					const struct capstan_stretch *s)
{
	capstan_apply_flaws(g, flaws, CAPSTAN_FLAW_SPOT, 0, s);
	capstan_apply_flaws(g, flaws, CAPSTAN_FLAW_LONG, 0, s);
}

#endif /* CAPSTAN_MEDIUM_H */
