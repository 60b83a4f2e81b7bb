/* SPDX-License-Identifier: GPL-2.0 */
/* A disk that lets the library down. The linker sends its system calls here. */
#ifndef CAPSTAN_SUPPORT_DISK_H
#define CAPSTAN_SUPPORT_DISK_H

#include "base/types.h"

enum disaster {
	DISASTER_KILL,
	DISASTER_POWER_CUT, /* unsynced changes are dropped, torn and reordered
			     */
	DISASTER_FULL_DISK, /* writes fail, from then on */
	DISASTER_BAD_DISK,  /* all fails */
	DISASTERS,
};

/*
 * Strike in the middle of call number @call, from 0, that changes or syncs the
 * test's cartridge. The first two kinds end the process with SIGKILL.
 */
void disk_arm(enum disaster disaster, u64 call, u64 seed);

/* Returns how many calls there have been since. */
u64 disk_disarm(void);

#endif
