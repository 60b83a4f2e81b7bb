// SPDX-License-Identifier: GPL-2.0
#include "base/bytes.h"
#include "format/dds/sub_group.h"

#define HEADER_BYTES 4
#define TRACK_SHARE  (DDS_SUB_GROUP_BYTES / 2)
#define TRACKS	     (2 * DDS_GROUP_FRAMES)

const struct rs_code dds_ecc3 = { &gf_11d, TRACKS, 2 };

static u8 mask[DDS_SUB_GROUP_BYTES];

/*
 * G3 is words of two channels of two bytes. Each track has one channel of every
 * word, and both tracks keep it in the same place.
 */
#define G3_WORDS (1 + DDS_SUB_GROUP_BYTES / 4)
static u16 upper_place[G3_WORDS];
#define LOWER_AFTER_UPPER 2

__attribute__((constructor)) static void build_tables(void)
{
	u32 shift_register = 1;

	/*
	 * x^15 + x + 1, bottom bit first. Figure 28 is missing; this is
	 * r-dat's.
	 */
	for (size_t bit = 0; bit < 8 * sizeof(mask); bit++) {
		mask[bit / 8] |= (shift_register & 1) << bit % 8;
		shift_register = shift_register >> 1 |
				 ((shift_register ^ shift_register >> 1) & 1)
					 << 14;
	}
	/* 9.3.4, whose "j (mod 52)" is a misprint for i. */
	for (u32 i = 0; i < G3_WORDS; i++) {
		u32 block = i % 52 + 75 * (i % 2) + i / 832;
		u32 serial = 2 * (i / 52) - i / 52 % 2 - 32 * (i / 832);

		upper_place[i] = block * DDS_BLOCK_BYTES + serial;
	}
}

/* The offset in G1 of the two bytes that @side has of word @i, from 1. */
static size_t share_of(size_t i, u32 side)
{
	return 4 * i - HEADER_BYTES + 2 * ((i + side) % 2);
}

void dds_spread(const u8 *sub_group, u32 logical_id, struct dds_track *tracks)
{
	for (u32 side = 0; side < 2; side++) {
		u8 *array = (u8 *)tracks[side].blocks;

		memset(array, 0, DDS_MAIN_BLOCKS * DDS_BLOCK_BYTES);
		array[upper_place[0]] = logical_id;
		for (size_t i = 1; i < G3_WORDS; i++) {
			size_t at = share_of(i, side);

			array[upper_place[i] + LOWER_AFTER_UPPER] =
				sub_group[at] ^ mask[at];
			array[upper_place[i]] = sub_group[at + 1] ^
						mask[at + 1];
		}
	}
}

void dds_collect(const struct dds_track *track, u32 side, u8 *sub_group)
{
	const u8 *array = (const u8 *)track->blocks;

	for (size_t i = 1; i < G3_WORDS; i++) {
		size_t at = share_of(i, side);

		sub_group[at] = array[upper_place[i] + LOWER_AFTER_UPPER] ^
				mask[at];
		sub_group[at + 1] = array[upper_place[i]] ^ mask[at + 1];
	}
}

u32 dds_logical_id_of(const struct dds_track *track)
{
	return track->blocks[0][upper_place[0]];
}

void dds_checksums(const u8 *sub_group, u32 logical_id, u16 *checksums)
{
	size_t whole = round_down(DDS_SUB_GROUP_BYTES, 8);
	u64 word = get_be(sub_group + whole, 4) << 32;
	u8 sums[8];

	for (size_t i = 0; i < whole; i += 8)
		word ^= load_be64(sub_group + i);
	store_be64(sums, word);
	checksums[0] = (logical_id ^ sums[3] ^ sums[5]) << 8 |
		       (sums[2] ^ sums[4]);
	checksums[1] = (logical_id ^ sums[1] ^ sums[7]) << 8 |
		       (sums[0] ^ sums[6]);
}

/* ECC3's words have one byte of each track, from the same word of G3. */
struct track_rows {
	u8 shares[TRACKS][TRACK_SHARE];
	u8 *rows[TRACKS];
};

static u8 *sub_group_of(struct dds_group_data *group, u32 track)
{
	return group->bytes + (size_t)(track / 2) * DDS_SUB_GROUP_BYTES;
}

static void gather_rows(struct dds_group_data *group, struct track_rows *t)
{
	for (u32 track = 0; track < TRACKS; track++) {
		const u8 *sub_group = sub_group_of(group, track);

		t->rows[track] = t->shares[track];
		for (size_t i = 1; i < G3_WORDS; i++)
			memcpy(t->shares[track] + 2 * (i - 1),
			       sub_group + share_of(i, track), 2);
	}
}

bool dds_repair_group(struct dds_group_data *group, u64 lost)
{
	struct track_rows t;

	gather_rows(group, &t);
	if (!rs_repair(&dds_ecc3, t.rows, lost, TRACK_SHARE))
		return false;
	for (u32 track = 0; track < TRACKS; track++)
		for (size_t i = 1; (lost >> track & 1) && i < G3_WORDS; i++)
			memcpy(sub_group_of(group, track) + share_of(i, track),
			       t.shares[track] + 2 * (i - 1), 2);
	return true;
}

void dds_add_ecc3(struct dds_group_data *group)
{
	dds_repair_group(group, 3ULL << 2 * DDS_DATA_FRAMES);
}
