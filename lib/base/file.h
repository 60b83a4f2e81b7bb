/* SPDX-License-Identifier: GPL-2.0 */
/* Opening and locking the files that hold tapes. */
#ifndef CAPSTAN_BASE_FILE_H
#define CAPSTAN_BASE_FILE_H

#include "base/types.h"

enum file_access {
	FILE_READ, /* goes ahead even beside a writer */
	FILE_HOLD, /* reads, and keeps writers out */
	FILE_WRITE,
	FILE_WRITE_IF_ALLOWED, /* FILE_HOLD if it is protected or read-only */
	FILE_MODIFY, /* FILE_WRITE, whatever a write-protect tab says */
};

/* Returns a descriptor. -EMEDIUMTYPE if it is no regular file. */
int file_open(const char *path, int flags);

/* -EBUSY if it is taken. For FILE_READ that is no failure, and gives 1. */
int file_lock(int fd, enum file_access access, bool writable);

/* Always -EIO: a full disk must never pass for the end of a tape. */
int disk_failed(int error);

/*
 * A file with no name in $TMPDIR or /var/tmp. With @reader, also a descriptor
 * that can only read it.
 */
int file_open_temporary(int *reader);

/* In any case. @extension may be NULL. */
bool path_has_extension(const char *path, const char *extension);

#endif
