// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "node.h"

#define SUBSYSTEM "capstan"

int node_find_drive(struct udev *udev, const char *path,
		    struct udev_device **drive)
{
	struct udev_device *node = NULL;
	const char *subsystem = NULL;
	struct stat file;

	if (stat(path, &file))
		return fail(-ENOENT, "%s; 'capstan drives' lists the drives",
			    strerror(errno));
	if (S_ISCHR(file.st_mode))
		node = udev_device_new_from_devnum(udev, 'c', file.st_rdev);
	if (node)
		subsystem = udev_device_get_subsystem(node);
	if (!subsystem || strcmp(subsystem, SUBSYSTEM) != 0) {
		udev_device_unref(node);
		return fail(
			-EINVAL,
			"not a Capstan drive, such as /dev/ncst0; 'capstan drives' lists them");
	}

	/* The tape nodes are children of the raw one. */
	*drive = udev_device_ref(
		udev_device_get_parent_with_subsystem_devtype(node, SUBSYSTEM, NULL) ?:
			node);
	udev_device_unref(node);
	return 0;
}

int node_drive_number(const char *path)
{
	struct udev *udev = udev_new();
	struct udev_device *drive;
	int ret = udev ? node_find_drive(udev, path, &drive) : fail_no_memory();

	if (!ret) {
		ret = (int)strtol(udev_device_get_sysnum(drive), NULL, 10);
		udev_device_unref(drive);
	}
	udev_unref(udev);
	return ret;
}

s64 node_attribute(struct udev_device *drive, const char *name)
{
	return strtoll(udev_device_get_sysattr_value(drive, name) ?: "0", NULL,
		       0);
}
