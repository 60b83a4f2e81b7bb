/* SPDX-License-Identifier: GPL-2.0 */
/* Putting a tape into a drive, from wherever it is kept. */
#ifndef CAPSTAN_DRIVE_SOURCE_H
#define CAPSTAN_DRIVE_SOURCE_H

#include "drive/drive.h"
#include "transport/cart.h"

struct source {
	const char *path;
	enum cart_access access;
	const char *options; /* the format's, added for this use; may be NULL */
	bool in_use;	     /* set if a writer has it too */
};

/* A cartridge image. */
int drive_open_file(struct drive *drive, struct source *source);

/* The cartridge in the channel that @fd has open. */
int drive_open_channel(struct drive *drive, int fd);

#endif
