/* SPDX-License-Identifier: GPL-2.0 */
/* The cells that a write has most recently put on the tape. */
#ifndef CAPSTAN_TRANSPORT_ECHO_H
#define CAPSTAN_TRANSPORT_ECHO_H

#include "transport/transport.h"

#define ECHO_KEPT_BYTES 65536
#define ECHO_BYTES	(8 * ECHO_KEPT_BYTES)

struct echo {
	const struct capstan_geometry *geometry;
	u64 start;
	u64 end;
	u8 data[ECHO_BYTES + CELL_SLACK];
};

static inline void echo_begin(struct echo *echo, u64 position)
{
	echo->start = position;
	echo->end = position;
}

static inline u8 *echo_at(struct echo *echo, u64 position)
{
	return echo->data +
	       capstan_bytes(echo->geometry, position - echo->start);
}

/* Whether another slot's worth would not fit before echo_slide(). */
bool echo_is_full(const struct echo *echo);

/* Leave in @to, which may be @echo, only the last ECHO_KEPT_BYTES. */
void echo_slide(struct echo *echo, struct echo *to);

/* Fails if the formatter asks for cells that the read head cannot give it. */
int echo_check(const struct echo *echo, u64 start, u32 count, u64 limit);

#endif
