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

int drive_open_file(struct drive *drive, struct source *source)
{
	struct transport *transport;
	struct cart cart;
	int ret = cart_open(&cart, source->path, source->access);

	if (ret)
		return ret;
	source->in_use = cart.in_use;
	ret = format_add_options(&cart.cartridge, source->options);
	if (ret) {
		cart_close(&cart);
		return ret;
	}
	return image_transport_open(&cart, &transport) ?:
							 mount(drive, transport);
}

int drive_open_channel(struct drive *drive, int fd)
{
	struct transport *transport;

	return channel_transport_open(fd, &transport) ?:
							mount(drive, transport);
}
