// SPDX-License-Identifier: GPL-2.0
#include "drive/source.h"
#include "format/format.h"
#include "transport/channel.h"
#include "transport/image.h"

static int mount(struct drive *drive, struct transport *transport)
{
	struct volume *volume;
	int ret = format_mount(transport, &volume);

	if (!ret)
		drive_load(drive, volume);
	return ret;
}

int drive_open_file(struct drive *drive, const char *path,
		    enum cart_access access, bool *in_use)
{
	struct transport *transport;
	struct cart cart;
	int ret = cart_open(&cart, path, access);

	if (ret)
		return ret;
	if (in_use)
		*in_use = cart.in_use;
	return image_transport_open(&cart, &transport) ?:
							 mount(drive, transport);
}

int drive_open_channel(struct drive *drive, int fd)
{
	struct transport *transport;

	return channel_transport_open(fd, &transport) ?:
							mount(drive, transport);
}
