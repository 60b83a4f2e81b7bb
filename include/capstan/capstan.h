/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libcapstan: read and write tapes as records and marks. Link with
 * `pkg-config --cflags --libs capstan`.
 *
 * A function that fails returns a negative errno, and capstan_error() names the
 * cause. The library never prints or exits. A tape is for one thread at a time,
 * and not for a child of fork().
 */
#ifndef CAPSTAN_CAPSTAN_H
#define CAPSTAN_CAPSTAN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

struct capstan_tape;

/* What capstan_read() found. */
enum capstan_object {
	CAPSTAN_END_OF_DATA,
	CAPSTAN_RECORD,
	/* Its bytes are not to be trusted; capstan_error() says why. */
	CAPSTAN_BAD_RECORD,
	CAPSTAN_FILEMARK,
	CAPSTAN_SETMARK,
	/* The end of a recording that was cut short, so data may be missing. */
	CAPSTAN_UNFINISHED,
};

#define CAPSTAN_OPEN_WRITE (1U << 0)

const char *capstan_version(void);

/* The cause of this thread's latest failure, as a sentence. */
const char *capstan_error(void);

/*
 * Make a blank cartridge of @format, or with NULL an empty logical image, of
 * the layout that @path's extension names. -EEXIST if data would be replaced.
 */
int capstan_create(const char *path, const char *format);

/*
 * Open a cartridge, a logical image, a SCSI drive's /dev/sgN, or @count
 * captures of one tape, at its beginning. @flags are CAPSTAN_OPEN_*.
 */
int capstan_open(const char *const *paths, size_t count, unsigned int flags,
		 struct capstan_tape **tape);

/* Success promises that all is on stable storage. @tape is freed either way. */
int capstan_close(struct capstan_tape *tape);

/* Such as "dds" or "simh". */
const char *capstan_format(const struct capstan_tape *tape);

/* The only length that a record may have, or 0 if they may vary. */
size_t capstan_block_size(const struct capstan_tape *tape);

/*
 * Pass the next object, and return its enum capstan_object. A record's bytes
 * stay valid until the next call on @tape; anything else has a length of 0.
 */
int capstan_read(struct capstan_tape *tape, const void **data, size_t *length);

/*
 * Writing ends the data. -ENOSPC if the tape is full, and -EPERM if it cannot
 * take that there; neither changes anything. After another failure, earlier
 * records may be missing, and all writing and capstan_close() fail.
 */
int capstan_write(struct capstan_tape *tape, const void *data, size_t length);

/* Returns once all before it is on stable storage. */
int capstan_write_filemark(struct capstan_tape *tape);

/* Go to the start of a file, counted from 0. -ERANGE if the data ends first. */
int capstan_seek_file(struct capstan_tape *tape, uint32_t file);

int capstan_seek_end(struct capstan_tape *tape);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
