// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <unistd.h>

#include "base/io.h"
#include "logical/appender.h"

#define SECTOR_BYTES 512

/* How much work a kill may cost. */
#define GATE_SECONDS 2

static int sync_file(const struct appender *a)
{
	return fdatasync(a->file->fd) ? -errno : 0;
}

static int close_gate(struct appender *a)
{
	int ret;

	memcpy(a->header, a->pending.data, a->header_bytes);
	memset(a->pending.data, 0xff, a->header_bytes);
	ret = pwrite_fully(a->file->fd, a->pending.data, a->header_bytes, a->file->size) ?:
		      sync_file(a);
	a->gated = !ret;
	a->gate = a->file->size;
	a->since = time(NULL);
	return ret;
}

/* A header that spans two sectors is a gate until its last byte changes. */
static int open_gate(struct appender *a)
{
	size_t first = SECTOR_BYTES - a->gate % SECTOR_BYTES;
	int ret = 0;

	if (!a->gated)
		return 0;
	a->gated = false;
	a->file->cached = 0;
	if (first < a->header_bytes)
		ret = sync_file(a) ?:
				     pwrite_fully(a->file->fd, a->header, first,
						  a->gate);
	if (!ret)
		ret = sync_file(a);
	if (ret)
		return ret;
	return pwrite_fully(a->file->fd, a->header, a->header_bytes, a->gate);
}

int appender_write(struct appender *a)
{
	struct image_file *f = a->file;
	size_t length = a->pending.length;
	int ret;

	if (!length)
		return 0;
	ret = (a->gated ? 0 : close_gate(a)) ?:
		      pwrite_fully(f->fd, a->pending.data, length, f->size);
	assembly_reset(&a->pending);
	if (!ret) {
		f->size += length;
		return time(NULL) - a->since < GATE_SECONDS ? 0 : open_gate(a);
	}
	if (!ftruncate(f->fd, (off_t)f->size) && f->size > a->gate)
		open_gate(a);
	a->gated = false;
	return ret;
}

int appender_publish(struct appender *a)
{
	return appender_write(a) ?: open_gate(a);
}
