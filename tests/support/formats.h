/* SPDX-License-Identifier: GPL-2.0 */
/* What tests that run on every format need to know of each. */
#ifndef CAPSTAN_SUPPORT_FORMATS_H
#define CAPSTAN_SUPPORT_FORMATS_H

#include "format/format.h"

struct test_format {
	const char *name;
	u32 length_mm; /* holds 4 to 10 MB */
	u32 options;
	bool overwrites; /* in the middle of the tape */
};

static const struct test_format test_formats[] = {
	{ "qic24", 12000 },
	{ "qic24-4", 27000, 1 },
};

#endif
