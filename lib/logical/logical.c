// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "base/file.h"
#include "base/io.h"
#include "logical/logical.h"

#define BATCH_BYTES (256 * 1024)

/* What lies before an object; one more stands for the end of data. */
struct boundary {
	u64 offset;
	u32 filemarks;
	u32 chunk;
};

struct logical {
	struct volume volume;
	const struct container *container;
	struct boundary *index;
	u64 objects;
	u64 index_room;
	int stop; /* why the index ends */
	char cut_cause[96];
	struct volume_counts counts;
	u64 counted;
	struct loss loss;
	struct assembly record;
	struct assembly pending; /* to go at the file's end */
	struct image_file file;
};

static struct logical *to_logical(struct volume *v)
{
	return container_of(v, struct logical, volume);
}

static struct item item_before(const struct logical *l, u64 address)
{
	return (struct item){ .end = l->index[address].offset,
			      .chunk = l->index[address].chunk };
}

static int add_to_index(struct logical *l, const struct item *item)
{
	if (l->objects + 1 == l->index_room) {
		struct boundary *index = reallocarray(l->index,
						      2 * l->index_room,
						      sizeof(*index));

		if (!index)
			return fail_no_memory();
		l->index = index;
		l->index_room *= 2;
	}
	l->index[l->objects + 1] =
		(struct boundary){ item->end,
				   l->index[l->objects].filemarks +
					   (item->kind == OBJECT_FILEMARK),
				   item->chunk };
	l->objects++;
	return 0;
}

static int build_index(struct logical *l)
{
	struct item item = {};
	int ret = 0;

	l->objects = 0;
	l->file.size = lseek(l->file.fd, 0, SEEK_END);
	l->file.cached = 0;
	while (!ret && !(l->stop = l->container->parse(l->container, &l->file,
						       &item, NULL)))
		ret = add_to_index(l, &item);
	snprintf(l->cut_cause, sizeof(l->cut_cause),
		 "the image is %s after byte %llu of %llu",
		 l->stop == ITEM_TRUNCATED ? "truncated" : "invalid", item.end,
		 l->file.size);
	return ret ?: l->stop < 0 ? l->stop : 0;
}

static int logical_read(struct volume *v, const struct place *at,
			struct object *object)
{
	struct logical *l = to_logical(v);
	struct item item;
	int ret;

	*object = (struct object){ OBJECT_END,
				   .cut_short = l->stop != ITEM_END };
	if (at->address >= l->objects)
		return 0;
	item = item_before(l, at->address);
	assembly_reset(&l->record);
	ret = l->container->parse(l->container, &l->file, &item, &l->record);
	if (ret)
		return ret < 0 ?
			       ret :
			       fail(-EIO, "the image was changed while in use");

	*object = (struct object){ item.broken ? OBJECT_LOST : item.kind,
				   l->record.data, l->record.length,
				   .compressed = item.compressed };
	if (object->kind == OBJECT_LOST) {
		l->loss = (struct loss){
			0,
			at->address,
			1,
			0,
			object->length,
			item.broken ?
				"its compressed data is invalid" :
				"the image flags it as bad; its bytes are given as stored"
		};
		object->losses = &l->loss;
		object->loss_count = 1;
	}
	if (at->address >= l->counted) {
		l->counted = at->address + 1;
		++*(object->kind == OBJECT_LOST ? &l->counts.lost :
						  &l->counts.good);
	}
	return 0;
}

static int logical_locate(struct volume *v, const struct place *goal,
			  struct place *reached)
{
	struct logical *l = to_logical(v);
	u64 low = 0, high = min(goal->address, l->objects);

	while (low < high) {
		u64 middle = low + (high - low) / 2;

		if (l->index[middle].filemarks >= goal->filemarks)
			high = middle;
		else
			low = middle + 1;
	}
	*reached = (struct place){ low, l->index[low].filemarks };
	return !place_reaches(reached, goal);
}

/* What reached the file decides where the data now ends. */
static int write_failed(struct logical *l, int error)
{
	assembly_reset(&l->pending);
	build_index(l);
	return disk_failed(error);
}

static int write_pending(struct logical *l)
{
	int ret = pwrite_fully(l->file.fd, l->pending.data, l->pending.length,
			       l->file.size);

	l->file.size += l->pending.length;
	assembly_reset(&l->pending);
	return ret ? write_failed(l, ret) : 0;
}

/* The sync keeps a crash from joining new records to old ones. */
static int end_data_at(struct logical *l, u64 address)
{
	u64 offset = l->index[address].offset;

	if (address == l->objects && offset == l->file.size + l->pending.length)
		return 0;
	if (address && address == l->objects && l->stop == ITEM_INVALID)
		return fail(
			-EPERM,
			"%s, and writing here would destroy the rest; 'capstan copy' saves what precedes it",
			l->cut_cause);
	if (ftruncate(l->file.fd, offset) || fdatasync(l->file.fd))
		return write_failed(l, -errno);
	l->objects = address;
	l->counted = min(l->counted, address);
	l->stop = ITEM_END;
	l->file.size = offset;
	l->file.cached = 0;
	return 0;
}

static int logical_write(struct volume *v, const struct place *at,
			 const struct object *object)
{
	struct logical *l = to_logical(v);
	int ret = end_data_at(l, min(at->address, l->objects));
	struct item item = item_before(l, l->objects);

	if (!ret && l->pending.length + object->length > BATCH_BYTES)
		ret = write_pending(l);
	if (ret)
		return ret;
	l->counts.written++;
	ret = l->container->store(l->container, object, &item, &l->pending) ?:
		      add_to_index(l, &item);
	return ret ? write_failed(l, -ENOMEM) : 0;
}

static int logical_flush(struct volume *v, bool durable)
{
	struct logical *l = to_logical(v);

	return write_pending(l)				?:
		       durable && fdatasync(l->file.fd) ? disk_failed(-errno) :
							  0;
}

/* An image has no end, and so no early warning. */
static u64 logical_room(struct volume *v)
{
	return INT64_MAX;
}

static int logical_erase(struct volume *v, const struct place *at, bool whole)
{
	return end_data_at(to_logical(v),
			   min(at->address, to_logical(v)->objects));
}

static int logical_wind(struct volume *v, bool retension)
{
	return 0;
}

static void logical_count(struct volume *v, struct volume_counts *counts)
{
	*counts = to_logical(v)->counts;
}

static void logical_close(struct volume *v)
{
	struct logical *l = to_logical(v);

	close(l->file.fd);
	assembly_free(&l->record);
	assembly_free(&l->pending);
	free(l->index);
	free(l);
}

static const struct volume_ops logical_ops = {
	.read = logical_read,
	.locate = logical_locate,
	.write = logical_write,
	.flush = logical_flush,
	.room = logical_room,
	.erase = logical_erase,
	.wind = logical_wind,
	.count = logical_count,
	.close = logical_close,
};

int logical_mount(const struct container *container, int fd, bool writable,
		  struct volume **volume)
{
	struct logical *l = calloc(1, sizeof(*l));
	int ret;

	if (!l) {
		close(fd);
		return fail_no_memory();
	}
	l->volume = (struct volume){ &logical_ops,
				     &container->traits,
				     .protected = !writable ||
						  !container->store,
				     .compressing = container == &het_container,
				     .partitions = 1,
				     .cut_cause = l->cut_cause };
	l->container = container;
	l->file.fd = fd;
	l->index_room = 1024;
	l->index = calloc(l->index_room, sizeof(*l->index));
	ret = l->index ? build_index(l) : fail_no_memory();
	if (ret)
		logical_close(&l->volume);
	else
		*volume = &l->volume;
	return ret;
}
