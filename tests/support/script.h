/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Plays a transcript of tape calls. A line is "CALL -> RESULT"; playing it
 * prints the call with the result that it really had, so a device agrees with a
 * transcript if the output equals the input.
 *
 *   case NAME       close, then rewind, erase and reset the options
 *   open r|w|rw [rewinding] [nonblock]
 *   close, status, tell
 *   flags           status without the file and block numbers
 *   write BYTES     byte i is tag + i; the tag counts the case's writes from 1
 *   fill BYTES      write such records until the early warning; prints "EOT"
 *   read BYTES      prints the length and the first byte's tag
 *   NAME [COUNT]    an MTIOCTOP operation, by its name in mt(1)
 */
#ifndef CAPSTAN_SUPPORT_SCRIPT_H
#define CAPSTAN_SUPPORT_SCRIPT_H

#include <linux/mtio.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Each returns what the system call would, with errors negative. */
struct script_device {
	long (*open)(int flags, bool rewinding);
	long (*close)(void);
	long (*read)(void *data, size_t size);
	long (*write)(const void *data, size_t size);
	long (*operate)(int op, int count);
	long (*status)(struct mtget *status);
	long (*tell)(void);
};

/* Returns the number of cases, or -1 at a line that it does not understand. */
int script_play(const struct script_device *device, FILE *in, FILE *out);

#endif
