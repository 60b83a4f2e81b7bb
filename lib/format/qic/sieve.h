/* SPDX-License-Identifier: GPL-2.0 */
/* Finding QIC blocks in captures, and laying them on a tape again. */
#ifndef CAPSTAN_QIC_SIEVE_H
#define CAPSTAN_QIC_SIEVE_H

#include "format/qic/layout.h"
#include "format/relaying.h"

/**
 * struct qic_sieving - what a struct sieve's detail is in these formats
 * @layout: the blocks
 * @payload_bytes: of a field, what every copy of a block has the same
 * @track_shift: where the track address lies in the four bytes behind the data
 * @track_mask: its bits
 * @tracks_an_address: 2 where a pair of tracks shares one
 * @frame: the data ends only after a multiple of so many blocks
 * @is_filemark: whether a good block is one
 */
struct qic_sieving {
	const struct qic_layout *layout;
	u32 payload_bytes;
	u32 track_shift;
	u32 track_mask;
	u32 tracks_an_address;
	u32 frame;
	bool (*is_filemark)(const struct qic_block *block);
};

/* Keys are block numbers. */
int qic_sift(const struct sieve *sieve, struct sifting *sifting);
void qic_check(const struct sieve *sieve, const u8 *copy,
	       struct sighting *sighting);
bool qic_is_symbol(u32 cells);

/* relay.c: lay @count merged sightings along @route. */
void qic_lay(struct sightings *all, struct sighting *list, size_t count,
	     const struct route *route, struct relaying *relaying);

/* Rewriting goes back by a few blocks, which is no new pass. */
#define QIC_LOOK_BACK 8
#define QIC_SLIP      96

#endif
