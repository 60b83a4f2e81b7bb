/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One helical track: its blocks, the codes C1 and C2, and its cells (9.3.4,
 * 13).
 */
#ifndef CAPSTAN_DDS_TRACK_H
#define CAPSTAN_DDS_TRACK_H

#include "coding/rs.h"

#define DDS_BLOCK_BYTES 32
#define DDS_MAIN_BLOCKS 128
#define DDS_SUB_BLOCKS	16
#define DDS_BLOCKS	(DDS_MAIN_BLOCKS + DDS_SUB_BLOCKS)

#define DDS_TRACK_BYTES 8820 /* of cells */
#define DDS_FRAME_BYTES (2 * DDS_TRACK_BYTES)
#define DDS_FRAME_CELLS (8ULL * DDS_FRAME_BYTES)

/* Margin 2, which has nothing to check. */
#define DDS_TAIL_CELLS (11 * 360)

/* The bytes of cells from a track's start to the end of Sub Zone 1. */
#define DDS_FIRST_SUB_ZONE_BYTES (21 * 45)

/* The Main Data Blocks, then the Sub Data Blocks. */
struct dds_track {
	u8 blocks[DDS_BLOCKS][DDS_BLOCK_BYTES];
};

extern const struct rs_code dds_c1, dds_c2;

/* In bytes, from the start of a track's cells. */
size_t dds_block_offset(u32 block);

/*
 * Which block has these 40 cells for its Sync and header; -1 if they are none.
 */
int dds_block_of_header(u64 cells);

/* Compute C2 and C1 over the Main Data. */
void dds_add_parity(struct dds_track *track);

/* Compute C1 for the Sub Data alone. */
void dds_add_sub_parity(struct dds_track *track);

/* All DDS_TRACK_BYTES. Needs CELL_SLACK. */
void dds_encode_track(const struct dds_track *track, u32 area, u32 frame_number,
		      u8 *cells);

/*
 * Bit n of invalid[b] is set if byte n of block b is no pattern. True if all
 * is.
 */
bool dds_decode_blocks(const u8 *cells, u32 first, u32 count,
		       struct dds_track *track, u32 *invalid);

enum dds_state {
	DDS_BAD,
	DDS_CORRECTED,
	DDS_CLEAN
};

/* Decode the Main Data, correcting it with C1 and C2 in turn. */
enum dds_state dds_read_main(const u8 *cells, struct dds_track *track);

/* Decode one pair of Sub Data Blocks, from block @first. False if C1 fails. */
bool dds_read_sub_pair(const u8 *cells, u32 first, struct dds_track *track);

#endif
