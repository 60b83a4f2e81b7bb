// SPDX-License-Identifier: GPL-2.0
/* A unit's state, for a process that takes over from another. */
#include "st/internal.h"

void st_remember(const struct st *st, struct st_memory *memory)
{
	*memory = (struct st_memory){
		.partition = st->drive.partition,
		.wanted_partition = st->wanted_partition,
		.options = st->options,
		.block_size = st->block_size,
		.compressing = st->drive.volume->compressing,
		.position_lost = st->position_lost,
	};
	for (u32 i = 0; i < DRIVE_MAX_PARTITIONS; i++) {
		memory->addresses[i] = (i == st->drive.partition ?
						st->drive.at :
						st->drive.left_at[i])
					       .address;
		memory->positions[i] = st->positions[i];
	}
}

int st_recall(struct st *st, const struct st_memory *memory)
{
	struct drive *drive = &st->drive;
	int ret = 0;

	for (u32 i = 0; i < drive->volume->partitions && !ret; i++) {
		ret = drive_select_partition(drive, i) ?:
			      drive_locate(drive, memory->addresses[i]);
		st->positions[i] = memory->positions[i];
	}
	if (!ret)
		ret = drive_select_partition(drive, memory->partition);
	if (ret < 0)
		return -EIO;
	st->position_lost = ret || memory->position_lost;
	st->wanted_partition = memory->wanted_partition;
	st->options = memory->options;
	if (memory->compressing != drive->volume->compressing)
		drive_set_compression(drive, memory->compressing);
	return st_set_block_size(st, memory->block_size);
}
