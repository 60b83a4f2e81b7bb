// SPDX-License-Identifier: GPL-2.0
#include "base/error.h"
#include "transport/echo.h"

bool echo_is_full(const struct echo *echo)
{
	return capstan_bytes(echo->geometry, echo->end - echo->start) >
	       ECHO_BYTES - CAPSTAN_SLOT_BYTES;
}

void echo_slide(struct echo *echo, struct echo *to)
{
	u64 start = echo->end -
		    (u64)ECHO_KEPT_BYTES / echo->geometry->channels * 8;

	memmove(to->data, echo_at(echo, start), ECHO_KEPT_BYTES);
	to->geometry = echo->geometry;
	to->start = start;
	to->end = echo->end;
}

int echo_check(const struct echo *echo, u64 start, u32 count, u64 limit)
{
	if (start < echo->start || start + count > limit)
		return fail(-EIO, "cell %llu is not under the read head",
			    start);
	return 0;
}
