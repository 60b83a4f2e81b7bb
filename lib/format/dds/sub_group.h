/* SPDX-License-Identifier: GPL-2.0 */
/* A frame's Main Data: from G1 to G4 and back (9.3), and ECC3 (14.5.3). */
#ifndef CAPSTAN_DDS_SUB_GROUP_H
#define CAPSTAN_DDS_SUB_GROUP_H

#include "format/dds/track.h"

#define DDS_SUB_GROUP_BYTES 5756
#define DDS_DATA_FRAMES	    22
#define DDS_GROUP_FRAMES    23
#define DDS_GROUP_BYTES	    (DDS_DATA_FRAMES * DDS_SUB_GROUP_BYTES)

/* The LF-ID (9.3.3.1.3). An Amble Frame's number is 0. */
#define DDS_FRAME_NUMBER_MASK 0x3f
#define DDS_ECC3_FRAME	      0x40
#define DDS_LAST_FRAME	      0x80

/* A Basic Group, then the sub-group of ECC3. */
struct dds_group_data {
	u8 bytes[DDS_GROUP_FRAMES * DDS_SUB_GROUP_BYTES];
};

/* Randomize and interleave into both tracks, the PLUS one first. */
void dds_spread(const u8 *sub_group, u32 logical_id, struct dds_track *tracks);

/* Take the bytes that one track holds back into a sub-group. */
void dds_collect(const struct dds_track *track, u32 side, u8 *sub_group);

u32 dds_logical_id_of(const struct dds_track *track);

/* X and Y of Pack Items 3 and 4, over G1 as 9.4.3.3.1 has it. */
void dds_checksums(const u8 *sub_group, u32 logical_id, u16 *checksums);

extern const struct rs_code dds_ecc3;

void dds_add_ecc3(struct dds_group_data *group);

/*
 * Rebuild the tracks in @lost, where bit 2n + side stands for frame n. False,
 * with nothing changed, if they are too many or the others do not agree.
 */
bool dds_repair_group(struct dds_group_data *group, u64 lost);

#endif
