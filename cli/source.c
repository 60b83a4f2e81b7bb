// SPDX-License-Identifier: GPL-2.0
/* Opens the tape that a command names. */
#include "cli.h"

int open_tape(const struct call *call, enum cart_access access,
	      struct drive *drive)
{
	struct source source = { call->operands[0], access,
				 call_text(call, "options") };
	u32 partition = call_integer(call, "partition", 0,
				     DRIVE_MAX_PARTITIONS - 1);
	int ret = drive_open_file(drive, &source);

	if (ret == -ENOENT && access == CART_WRITE)
		error_set("no such cartridge; 'capstan new' makes one");
	if (ret)
		return complain(source.path, ret);
	if (source.in_use)
		say("%s: a drive or another command has it open for writing, so it may change",
		    source.path);
	ret = drive_select_partition(drive, partition);
	if (!ret)
		return EXIT_INTACT;
	drive_unload(drive);
	return complain(source.path, ret);
}
