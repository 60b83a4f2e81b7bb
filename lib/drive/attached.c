// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sys/ioctl.h>

#include "base/error.h"
#include "drive/attached.h"
#include "format/format.h"
#include "logical/logical.h"
#include "transport/channel.h"

int drive_open_transport(struct drive *drive, struct transport *transport)
{
	struct volume *volume;
	int ret = format_mount(transport, &volume);

	if (!ret)
		drive_load(drive, volume);
	return ret;
}

int drive_open_logical(struct drive *drive, const struct container *container,
		       int fd)
{
	struct volume *volume;
	int ret = logical_mount(container, fd,
				(fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDWR,
				&volume);

	if (!ret)
		drive_load(drive, volume);
	return ret;
}

int drive_open_channel(struct drive *drive, int fd)
{
	struct capstan_cartridge cartridge;
	const struct container *container;
	struct transport *transport;
	int ret;

	if (ioctl(fd, CAPSTAN_IOC_CARTRIDGE, &cartridge) ||
	    !(cartridge.flags & CAPSTAN_CARTRIDGE_LOGICAL)) {
		ret = channel_transport_open(fd, &transport);
		return ret ?: drive_open_transport(drive, transport);
	}
	container = container_find(cartridge.format);
	if (!container)
		return fail(-EMEDIUMTYPE,
			    "the image's layout, '%s', needs a newer Capstan",
			    cartridge.format);
	ret = ioctl(fd, CAPSTAN_IOC_OPEN_IMAGE);
	return ret < 0 ? fail(-EIO, "cannot open the drive's image: %s",
			      strerror(errno)) :
			 drive_open_logical(drive, container, ret);
}
