// SPDX-License-Identifier: GPL-2.0
/* A unit's life: cartridges, open and close. */
#include "st/internal.h"

#define DEFAULT_OPTIONS                                                \
	(MT_ST_BUFFER_WRITES | MT_ST_ASYNC_WRITES | MT_ST_READ_AHEAD | \
	 MT_ST_CAN_BSR)

void st_init(struct st *st)
{
	*st = (struct st){
		.options = DEFAULT_OPTIONS,
		.buffering = 1,
		.default_block_size = -1,
		.default_compression = -1,
		.default_buffering = -1,
	};
}

void st_new_tape(struct st *st)
{
	for (int i = 0; i < DRIVE_MAX_PARTITIONS; i++)
		st->positions[i] = (struct st_position){};
	st->wanted_partition = 0;
	st->position_lost = false;
	st->unloaded = false;

	/* As in st, a default that the drive refuses is no reason to fail. */
	if (st->default_block_size >= 0)
		st_set_block_size(st, st->default_block_size);
	if (st->default_compression >= 0)
		drive_set_compression(&st->drive, st->default_compression);
	if (st->default_buffering >= 0)
		st->buffering = st->default_buffering;
	error_clear();
}

void st_inserted(struct st *st)
{
	st->block_size = st->drive.volume->traits->fixed_size;
	st->recovered_seen = 0;
	st_new_tape(st);
}

int st_eject(struct st *st, bool force)
{
	int ret;

	if (!st->drive.volume)
		return 0;
	if (!force && st->is_open && st->ready)
		return fail(-EBUSY, "a program has the tape open");
	if (!force && st->door_locked && !st->unloaded)
		return fail(-EPERM, "the door is locked");
	ret = drive_finish(&st->drive);
	drive_unload(&st->drive);
	st->ready = false;
	return ret ? -EIO : 0;
}

void st_lose_position(struct st *st)
{
	st->position_lost = true;
	st->write_failed |= st->last == ST_WRITING;
}

static bool has_tape(const struct st *st)
{
	return st->drive.volume && !st->unloaded;
}

static void begin_file(struct st *st, unsigned int flags)
{
	st->is_open = true;
	st->ready = has_tape(st);
	st->writable = flags & ST_OPEN_WRITABLE;
	st->rewinding = flags & ST_OPEN_REWINDING;
	st->last = ST_IDLE;
	st->partial = 0;
	st->deferred = false;
	st->write_failed = false;
}

int st_open(struct st *st, unsigned int flags)
{
	if (st->is_open)
		return -EBUSY;
	if (!(flags & ST_OPEN_NONBLOCK)) {
		if (!has_tape(st))
			return -ENOMEDIUM;
		if ((flags & ST_OPEN_WRITABLE) && st->drive.volume->protected)
			return fail(-EROFS, "the cartridge is write-protected");
	}
	begin_file(st, flags);
	return 0;
}

void st_adopt(struct st *st, unsigned int flags)
{
	begin_file(st, flags);
	st->position_lost = true;
	st->write_failed = st->writable;
}

int st_settle(struct st *st)
{
	/* A block that has been begun counts as read. */
	if (st->partial) {
		drive_pass(&st->drive);
		st_count(&st_here(st)->block, 1);
		st->partial = 0;
	}
	if (!st->deferred)
		return 0;
	st->deferred = false;
	return -EIO;
}

int st_require_tape(struct st *st)
{
	if (!st->ready)
		return -ENOMEDIUM;
	if (st->position_lost)
		return fail(
			-EIO,
			"the position was lost, as when a daemon restarts or an image is changed; rewind, seek or go to the end of data");
	return drive_select_partition(&st->drive, st->wanted_partition) ? -EIO :
									  0;
}

int st_require_write_access(const struct st *st)
{
	if (st->drive.volume->protected)
		return fail(-EACCES, "the cartridge is write-protected");
	return st->writable ? 0 : -EACCES;
}

int st_rewind(struct st *st, bool retension)
{
	int ret = drive_rewind(&st->drive, retension);

	*st_here(st) = ret ? (struct st_position){ -1, -1 } :
			     (struct st_position){};
	st->position_lost &= ret != 0;
	return ret ? -EIO : 0;
}

static int close_after_writing(struct st *st)
{
	bool two = st->options & MT_ST_TWO_FM;
	int ret = st_write_marks(st, OBJECT_FILEMARK, 1 + two, false);

	if (!ret && two) {
		ret = drive_space_marks(&st->drive, OBJECT_FILEMARK, -1) ?
			      -EIO :
			      0;
		st_count(&st_here(st)->file, -1);
	}
	if (!ret)
		st_here(st)->eof = ST_FILEMARK;
	return ret;
}

/* System V leaves the head at the start of the next file. */
static int close_after_reading(struct st *st)
{
	if (!(st->options & MT_ST_SYSV) || st->rewinding ||
	    st_here(st)->eof != ST_NO_EOF)
		return 0;
	if (drive_space_marks(&st->drive, OBJECT_FILEMARK, 1)) {
		st_here(st)->block = -1;
		return -EIO;
	}
	st_pass_mark(st_here(st), OBJECT_FILEMARK);
	return 0;
}

static int finish_file(struct st *st)
{
	int ret = st_settle(st);

	if (ret || st->write_failed)
		return -EIO;
	if (st->position_lost)
		return 0;
	if (st->last == ST_WRITING)
		ret = close_after_writing(st);
	else if (st->last == ST_READING)
		ret = close_after_reading(st);
	return ret ?: st_require_tape(st);
}

/* Success is a promise: all that was written is on stable storage. */
int st_close(struct st *st)
{
	int ret = 0;

	if (st->ready) {
		ret = finish_file(st);
		if (drive_flush(&st->drive, true))
			ret = -EIO;
		if (st->rewinding && st_rewind(st, false))
			ret = -EIO;
	}
	if (st->auto_locked)
		st->door_locked = false;
	st->auto_locked = false;
	st->is_open = false;
	st->last = ST_IDLE;
	return ret;
}
