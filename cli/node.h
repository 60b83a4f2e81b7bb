/* SPDX-License-Identifier: GPL-2.0 */
/* Finding the kernel module's drives. */
#ifndef CAPSTAN_CLI_NODE_H
#define CAPSTAN_CLI_NODE_H

#include <libudev.h>

#include "base/types.h"

/*
 * The drive that any of its three nodes belongs to. Unreference it after use.
 */
int node_find_drive(struct udev *udev, const char *path,
		    struct udev_device **drive);

/* The same, as a number. */
int node_drive_number(const char *path);

/* A numeric sysfs attribute; 0 if it cannot be read. */
s64 node_attribute(struct udev_device *drive, const char *name);

#endif
