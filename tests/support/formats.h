/* SPDX-License-Identifier: GPL-2.0 */
/* What tests that run on every format need to know of each. */
#ifndef CAPSTAN_SUPPORT_FORMATS_H
#define CAPSTAN_SUPPORT_FORMATS_H

#include "support/fixture.h"

struct test_format {
	const char *name;
	u32 length_mm; /* holds 4 to 10 MB */
	u32 options;
	bool overwrites; /* in the middle of the tape */
	bool compress;
};

static const struct test_format test_formats[] = {
	{ "qic24", 12000 },	   { "qic24-4", 27000, 1 },
	{ "qic525", 4000 },	   { "qic525", 4000, .compress = true },
	{ "dds", 250, 0, true },   { "dds", 500, 0x19, true, true },
	{ "dlt1", 1500, 0, true }, { "dlt1", 1200, 3, true },
};

/* @order's length and options are filled in, unless it has a length. */
static inline void make_test_cart(const struct test_format *format,
				  struct blank_order order)
{
	order.length_mm = order.length_mm ?: format->length_mm;
	order.options = format->options;
	make_cart(format->name, order);
}

static inline void mount_test_drive(const struct test_format *format,
				    struct drive *drive, struct transport *t)
{
	mount_drive(drive, t);
	if (format->compress)
		ck_ok(drive_set_compression(drive, true));
}

#endif
