/* SPDX-License-Identifier: GPL-2.0 */
/* A physical block (13.6), and the two that make a logical one. */
#ifndef CAPSTAN_DLT1_BLOCK_H
#define CAPSTAN_DLT1_BLOCK_H

#include "coding/mfm.h"
#include "coding/shuffle.h"
#include "format/dlt1/choices.h"

#define DLT1_CHANNELS	 2 /* channel 0 is the higher physical track */
#define DLT1_HALF_BYTES	 2048
#define DLT1_BLOCK_BYTES (DLT1_CHANNELS * DLT1_HALF_BYTES)

/* Offsets in the field, which is all that lies between sync and postamble. */
#define DLT1_CF1	 2056
#define DLT1_CF2	 (DLT1_CF1 + DLT1_CF1_BYTES)
#define DLT1_CRC	 (DLT1_CF2 + DLT1_CF2_BYTES)
#define DLT1_FIELD_BYTES (DLT1_CRC + DLT1_CRC_BYTES)
#define DLT1_ROW_BYTES	 DLT1_CF2 /* what the ECC covers */

#define DLT1_HEAD_CELLS	 (36 * MFM_BYTE_CELLS)
#define DLT1_BLOCK_CELLS (2152 * MFM_BYTE_CELLS)

/* The last 16 bits of the preamble, then the sync. */
#define DLT1_SYNC_PATTERN 0x555555555514ULL
#define DLT1_SYNC_CELLS	  48

/* 40 bits (11.6), and that rounded out with some to spare. */
#define DLT1_MAX_SKEW  80
#define DLT1_SKEW_ROOM 96

#define DLT1_ENTITY_DATA    8
#define DLT1_ENTITY_BLOCKS  10
#define DLT1_OUTSIDE_ENTITY 15 /* the Entity Offset of EOTR and EOD blocks */
#define DLT1_FIXED_TAG	    3

struct dlt1_block {
	u8 field[DLT1_CHANNELS][DLT1_FIELD_BYTES];
};

/* Fill the Data Fields, with pad bytes after @length, and CF1. */
void dlt1_fill_block(struct dlt1_block *block, const u8 *data, size_t length,
		     const struct dlt1_cf1 *cf1);

/* Add CF2 and the CRCs. */
void dlt1_seal_block(struct dlt1_block *block, const struct dlt1_cf2 *cf2);

/* The first @length user bytes of one channel's field. */
void dlt1_copy_data(const u8 *field, u8 *data, size_t length);

u16 dlt1_edc(const u8 *group);
bool dlt1_edcs_valid(const u8 *field);
bool dlt1_crc_valid(const u8 *field);

/* All DLT1_BLOCK_CELLS of one channel. */
void dlt1_encode(const u8 *field, u8 *cells);

/* Whether one channel's cells, from the preamble on, are exactly @field's. */
bool dlt1_reads_back(const u8 *cells, size_t first, const u8 *field);

#endif
