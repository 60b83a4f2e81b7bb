/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A buffer that slides along a track, so that a reader sees cells in one piece.
 */
#ifndef CAPSTAN_TRANSPORT_WINDOW_H
#define CAPSTAN_TRANSPORT_WINDOW_H

#include "transport/transport.h"

#define WINDOW_BYTES (256 * 1024)

struct window {
	struct transport *transport;
	u32 attempt; /* for cells still to be read */
	u32 track;
	u64 start;
	u64 end;
	size_t stride; /* bytes to read next; grows as reading goes on */
	u8 data[WINDOW_BYTES + CELL_SLACK];
};

/* Forget the cells: the tape has changed, or is to be read again. */
static inline void window_drop(struct window *w)
{
	w->start = 0;
	w->end = 0;
}

/*
 * Point @cells at @position, with at least @count cells there, which may be a
 * quarter of the window. Beyond the end of the track they are blank. Returns
 * how many there are.
 */
s64 window_fetch(struct window *w, u32 track, u64 position, u32 count,
		 const u8 **cells);

#endif
