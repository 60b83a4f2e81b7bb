// SPDX-License-Identifier: GPL-2.0
#include "base/bytes.h"
#include "format/dds/sub_data.h"

#define PACK_BYTES     8
#define PACKS_IN_BLOCK 3

/* The 52 bits of a pack between its item number and its parity. */
static u64 pack_body(const struct dds_label *label, u32 item)
{
	const struct dds_log *log = &label->log;
	u64 tail = label->tail;

	switch (item) {
	case 1:
		return (u64)label->instance << 48 | (u64)label->group << 32 |
		       (u32)label->after.filemarks;
	case 2:
		return (u64)label->repetitions << 48 |
		       (u64)(u16)label->after.setmarks << 32 |
		       (u32)label->after.address;
	case 5:
		return min(log->written.last, 0xfffff) << 32 |
		       log->written.total;
	case 6:
		return min(log->read.last, 0xfffff) << 32 | log->read.total;
	case 7:
		return min(log->write_failures.total, 0xffffff) << 24 |
		       min(log->read_failures.total, 0xffffff);
	case 8:
		return min(log->loads, 0xffff) << 32 |
		       min(log->write_failures.last, 0xffff) << 16 |
		       min(log->read_failures.last, 0xffff);
	default:
		if (dds_area_of(label) == DDS_DATA)
			tail = label->checksums[item - 3] << 8 |
			       label->logical_id;
		return (u64)label->area << 48 | (u64)label->afn << 24 | tail;
	}
}

static u8 parity_of(u64 word)
{
	word ^= word >> 32;
	word ^= word >> 16;
	return word ^ word >> 8;
}

/* Table 3. */
void dds_put_label(const struct dds_label *label, struct dds_track *track)
{
	static const u8 data[] = { 1, 2, 3, 1, 2, 4 },
			log[] = { 5, 7, 3, 6, 8, 4 },
			other[] = { 3, 3, 3, 4, 4, 4 };
	const u8 *items = dds_area_of(label) == DDS_DATA ? data :
			  label->has_log		 ? log :
							   other;
	u8 pair[2][DDS_BLOCK_BYTES] = {};

	for (size_t n = 0; n < 2 * PACKS_IN_BLOCK; n++) {
		u64 word = ((u64)items[n] << 52 | pack_body(label, items[n]))
			   << 8;

		store_be64(pair[n / PACKS_IN_BLOCK] +
				   n % PACKS_IN_BLOCK * PACK_BYTES,
			   word | parity_of(word));
	}
	for (u32 block = DDS_MAIN_BLOCKS; block < DDS_BLOCKS; block++)
		memcpy(track->blocks[block], pair[block % 2], DDS_BLOCK_BYTES);
}

/* The checksums are left alone: drives may sum other bytes than 9.4.3 says. */
static void take_pack(struct dds_label *label, u32 item, u64 body)
{
	struct dds_log *log = &label->log;

	switch (item) {
	case 1:
		label->instance = body >> 48 & 7;
		label->group = (u16)(body >> 32);
		label->after.filemarks = (u32)body;
		break;
	case 2:
		label->repetitions = body >> 48 & 7;
		label->after.setmarks = (u16)(body >> 32);
		label->after.address = (u32)body;
		break;
	case 3:
	case 4:
		label->area = body >> 48;
		label->afn = body >> 24 & 0xffffff;
		label->tail = body & 0xffffff;
		label->logical_id = (u8)body;
		break;
	case 5:
		log->written = (struct dds_tally){ body >> 32, (u32)body };
		break;
	case 6:
		log->read = (struct dds_tally){ body >> 32, (u32)body };
		break;
	case 7:
		log->write_failures.total = body >> 24 & 0xffffff;
		log->read_failures.total = body & 0xffffff;
		break;
	case 8:
		log->loads = (u16)(body >> 32);
		log->write_failures.last = (u16)(body >> 16);
		log->read_failures.last = (u16)body;
		break;
	default:
		break;
	}
}

bool dds_get_label(const u8 *cells, u32 blocks, struct dds_label *label)
{
	struct dds_track track;

	for (u32 first = DDS_MAIN_BLOCKS; first < DDS_MAIN_BLOCKS + blocks;
	     first += 2) {
		u32 items = 0;

		if (!dds_read_sub_pair(cells, first, &track))
			continue;
		*label = (struct dds_label){};
		for (size_t n = 0; n < 2 * PACKS_IN_BLOCK; n++) {
			u64 word = load_be64(
				track.blocks[first + n / PACKS_IN_BLOCK] +
				n % PACKS_IN_BLOCK * PACK_BYTES);

			if (parity_of(word))
				continue;
			take_pack(label, word >> 60, word << 4 >> 12);
			items |= 1U << (word >> 60);
		}
		label->has_log = (items & 0x1e0) == 0x1e0;
		if ((items & 0x18) &&
		    (dds_area_of(label) != DDS_DATA || (items & 6) == 6))
			return true;
	}
	return false;
}
