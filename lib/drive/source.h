/* SPDX-License-Identifier: GPL-2.0 */
/* Putting a tape into a drive, from wherever it is kept. */
#ifndef CAPSTAN_DRIVE_SOURCE_H
#define CAPSTAN_DRIVE_SOURCE_H

#include "drive/drive.h"
#include "transport/cart.h"

/* A cartridge image. @in_use, if given, says whether a writer has it too. */
int drive_open_file(struct drive *drive, const char *path,
		    enum cart_access access, bool *in_use);

/* The cartridge in the channel that @fd has open. */
int drive_open_channel(struct drive *drive, int fd);

#endif
