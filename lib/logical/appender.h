/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Adds to an image so that no crash leaves a wrong record. These layouts have
 * no checksums, and after a power cut a file may have holes where its latest
 * data should be. So that data lies behind a gate, a first header of all ones
 * at which readers stop, until it is on stable storage.
 */
#ifndef CAPSTAN_LOGICAL_APPENDER_H
#define CAPSTAN_LOGICAL_APPENDER_H

#include <time.h>

#include "logical/container.h"

#define GATE_MOST_BYTES 6

/**
 * struct appender - starts as zeros, but for the first two
 * @file: the image; its size counts what is behind the gate
 * @header_bytes: of the layout
 * @pending: whole objects, to go at the file's end
 * @gated: there is a gate
 * @gate: its offset
 * @since: when it was put there
 * @header: what belongs there
 */
struct appender {
	struct image_file *file;
	size_t header_bytes;
	struct assembly pending;
	bool gated;
	u64 gate;
	time_t since;
	u8 header[GATE_MOST_BYTES];
};

/*
 * These give the disk's own errno. After a failure, the file has as many whole
 * objects as could be saved.
 */

/* Write what is pending. Now and then this also opens the gate. */
int appender_write(struct appender *a);

/* The same, and let readers see it all. */
int appender_publish(struct appender *a);

#endif
