/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What decoding captures has shown, beyond what the tape made from them can
 * say.
 */
#ifndef CAPSTAN_RESCUE_SALVAGE_H
#define CAPSTAN_RESCUE_SALVAGE_H

#include "format/relaying.h"
#include "rescue/stream.h"

struct salvage_stream {
	u32 file;
	char channel[CAPTURE_NAME_BYTES];
	const char *container;
	bool analog;
	bool truncated;
	struct stream_report report;
};

/**
 * struct salvage - the account
 * @sieve: the format's
 * @streams: every channel that was read
 * @stream_count: how many
 * @remarks: the blocks that had no plainly good copy, by track and number
 * @remark_count: how many
 * @absences: the blocks that had no copy at all, where the format can tell
 * @absence_count: how many
 * @spliced: remarks of that state
 * @conflicts: likewise
 * @incomplete: a bit for each track of which more may be there to capture
 * @unfinished: nothing shows that the recording ends where the captures do
 * @beyond_end: good blocks that lie past the end of data
 */
struct salvage {
	const struct sieve *sieve;
	struct salvage_stream *streams;
	size_t stream_count;
	struct sighting *remarks;
	size_t remark_count;
	struct absence *absences;
	size_t absence_count;
	u64 spliced;
	u64 conflicts;
	u64 incomplete;
	bool unfinished;
	u64 beyond_end;
};

/* Take over the merged list of @all, and keep what is remarkable. */
void salvage_take_remarks(struct salvage *salvage, struct sightings *all);

/* Give a loss its true track and cause. */
void salvage_explain(const struct salvage *salvage, struct loss *loss);

bool salvage_was_spliced(const struct salvage *salvage, u32 track, u64 block);

void salvage_free(struct salvage *salvage);

#endif
