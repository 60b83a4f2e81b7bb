// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "cli.h"
#include "walk.h"

static int end_gap(struct walker *walker, struct gap *gap)
{
	int ret = gap->blocks && walker->gap ? walker->gap(walker, gap) : 0;

	gap->blocks = 0;
	return ret;
}

static bool continues_gap(const struct gap *gap, const struct object *object)
{
	return object->kind == OBJECT_LOST &&
	       object->loss.track == gap->first.track &&
	       object->loss.block == gap->first.block + gap->blocks &&
	       object->loss.cause == gap->first.cause;
}

static int take(struct walker *walker, struct tape_file *file, struct gap *gap,
		const struct object *object)
{
	bool lost = object->kind == OBJECT_LOST;

	if (lost) {
		if (!gap->blocks)
			*gap = (struct gap){ .first = object->loss,
					     .file = file->number,
					     .offset = file->bytes };
		gap->blocks++;
		gap->bytes += object->length;
		file->lost++;
	}
	file->records++;
	file->bytes += object->length;
	progress_show("reading", file->number, file->bytes);
	return walker->bytes ? walker->bytes(walker, lost ? NULL : object->data,
					     object->length) :
			       0;
}

int walk_file(struct drive *drive, struct walker *walker,
	      struct tape_file *file)
{
	struct gap gap = {};

	*file = (struct tape_file){ .number = drive->at.filemarks };
	for (;;) {
		const struct object *object;
		enum object_kind kind;
		int ret = drive_peek(drive, &object);

		if (ret || !continues_gap(&gap, object))
			ret = end_gap(walker, &gap) ?: ret;
		if (ret)
			return ret;

		kind = object->kind;
		if (kind == OBJECT_END) {
			file->cut_short = object->cut_short;
			return 0;
		}
		file->exists |= kind != OBJECT_SETMARK;
		if (kind == OBJECT_RECORD || kind == OBJECT_LOST)
			ret = take(walker, file, &gap, object);
		drive_pass(drive);
		if (ret || kind == OBJECT_FILEMARK)
			return ret;
	}
}

void describe_gap(const struct gap *gap, char *text, size_t size)
{
	char blocks[64], bytes[64] = "";

	if (gap->blocks == 1)
		snprintf(blocks, sizeof(blocks), "block %llu",
			 gap->first.block);
	else
		snprintf(blocks, sizeof(blocks), "blocks %llu-%llu",
			 gap->first.block, gap->first.block + gap->blocks - 1);
	if (gap->bytes)
		snprintf(bytes, sizeof(bytes), "bytes %llu-%llu", gap->offset,
			 gap->offset + gap->bytes - 1);
	else
		snprintf(bytes, sizeof(bytes), "an unknown length at byte %llu",
			 gap->offset);
	snprintf(text, size, "lost %s on track %u: file %llu, %s (%s)", blocks,
		 gap->first.track, gap->file, bytes, gap->first.cause);
}
