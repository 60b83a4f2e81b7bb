/* SPDX-License-Identifier: GPL-2.0 */
/* Shared by the files of the st layer. */
#ifndef CAPSTAN_ST_INTERNAL_H
#define CAPSTAN_ST_INTERNAL_H

#include "base/error.h"
#include "st/st.h"

/* SCSI's counts and block lengths have 24 bits. */
#define ST_COUNT_MASK 0xffffff

static inline struct st_position *st_here(struct st *st)
{
	return &st->positions[st->drive.partition];
}

/* Add to a file or block number, unless it is unknown. */
static inline void st_count(int *number, s64 by)
{
	if (*number >= 0)
		*number = *number + by > INT32_MAX || *number + by < 0 ?
				  -1 :
				  (int)(*number + by);
}

static inline void st_pass_mark(struct st_position *here, enum object_kind kind)
{
	st_count(&here->file, 1);
	here->block = 0;
	here->eof = ST_FILEMARK;
	here->at_setmark = kind == OBJECT_SETMARK;
}

/*
 * What comes before every ioctl: end a partial read, report a deferred error.
 */
int st_settle(struct st *st);

/* The checks before the tape is used; also moves to the wanted partition. */
int st_require_tape(struct st *st);

int st_require_write_access(const struct st *st);

/* A drive's failure to write, as st reports it. */
int st_write_error(struct st *st, int error);

/* With @durable, returns once they are on stable storage. */
int st_write_marks(struct st *st, enum object_kind kind, u32 count,
		   bool durable);

int st_rewind(struct st *st, bool retension);

/* For a tape that is at its beginning, in partition 0. */
void st_new_tape(struct st *st);

int st_set_block_size(struct st *st, u32 size);
int st_set_options(struct st *st, u32 request);

#endif
