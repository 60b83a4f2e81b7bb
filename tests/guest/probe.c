// SPDX-License-Identifier: GPL-2.0
/*
 * probe REWINDING_NODE NON_REWINDING_NODE: play a transcript on a real device.
 */
#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "support/script.h"

static char **nodes;
static int fd = -1;

static long result(long value)
{
	return value < 0 ? -errno : value;
}

static long node_open(int flags, bool rewinding)
{
	int opened = open(nodes[!rewinding], flags);

	if (opened < 0)
		return -errno;
	fd = opened;
	return 0;
}

static long node_close(void)
{
	long ret = result(close(fd));

	fd = -1;
	return ret;
}

static long node_read(void *data, size_t size)
{
	return result(read(fd, data, size));
}

static long node_write(const void *data, size_t size)
{
	return result(write(fd, data, size));
}

static long node_operate(int op, int count)
{
	return result(ioctl(fd, MTIOCTOP, &(struct mtop){ (short)op, count }));
}

static long node_status(struct mtget *status)
{
	return result(ioctl(fd, MTIOCGET, status));
}

static long node_tell(void)
{
	struct mtpos position;

	return result(ioctl(fd, MTIOCPOS, &position)) ?: position.mt_blkno;
}

int main(int argc, char **argv)
{
	static const struct script_device device = { node_open,	   node_close,
						     node_read,	   node_write,
						     node_operate, node_status,
						     node_tell };

	if (argc != 3) {
		fputs("Usage: probe REWINDING_NODE NON_REWINDING_NODE <TRANSCRIPT\n",
		      stderr);
		return 2;
	}
	nodes = argv + 1;
	setlinebuf(stdout);
	return script_play(&device, stdin, stdout) < 0;
}
