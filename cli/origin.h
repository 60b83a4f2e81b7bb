/* SPDX-License-Identifier: GPL-2.0 */
/* The options that say how a SOURCE is to be read. */
#ifndef CAPSTAN_CLI_ORIGIN_H
#define CAPSTAN_CLI_ORIGIN_H

#include "cli.h"
#include "drive/source.h"

#define CARTRIDGE_OPTIONS                                                   \
	{                                                                   \
		"options", "A,B",                                           \
			"add options of a cartridge's format, for this use" \
	}

#define SOURCE_OPTIONS(format_option)                                             \
	CARTRIDGE_OPTIONS,                                                        \
		{ format_option, "F",                                             \
		  "of captures or a logical image, if the content cannot tell" }, \
		{ "channel", "NAME", "the only one of a capture to read" },       \
	{                                                                         \
		"sample-rate", "HZ",                                              \
			"says that captures with no header are raw float32"       \
	}

/* The source that @count operands from @first name. */
struct source origin_of(const struct call *call, int first, int count,
			enum file_access access, const char *format_option);

/* Say what is amiss with captures, whatever their blocks turn out to hold. */
void origin_warn(const struct source *source);

#endif
