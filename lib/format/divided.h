/* SPDX-License-Identifier: GPL-2.0 */
/* A tape of one or two partitions, each of which is a volume by itself. */
#ifndef CAPSTAN_FORMAT_DIVIDED_H
#define CAPSTAN_FORMAT_DIVIDED_H

#include "format/format.h"

struct divided_volume;

/**
 * struct division - the format's part
 * @mount: find out how the tape is divided, and fill in @parts
 * @divide: erase the tape and divide it, as MTMKPART's count says. It is then
 *	mounted again. -EINVAL, with nothing changed, for an impossible size.
 */
struct division {
	int (*mount)(struct divided_volume *d);
	int (*divide)(struct divided_volume *d, int megabytes);
};

struct divided_volume {
	struct volume volume;
	const struct division *division;
	const struct format *format;
	struct volume *parts[2]; /* the second may be NULL */
	u32 current;
	bool compress; /* what the host has asked for */
};

int divided_mount(const struct format *format, const struct division *division,
		  struct transport *t, struct volume **volume);

#endif
