// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"

static _Thread_local char text[ERROR_TEXT_BYTES];

void error_set(const char *format, ...)
{
	char fresh[sizeof(text)];
	va_list args;

	va_start(args, format);
	vsnprintf(fresh, sizeof(fresh), format, args);
	va_end(args);
	memcpy(text, fresh, sizeof(text));
}

const char *error_text(void)
{
	return text;
}

void error_clear(void)
{
	text[0] = '\0';
}
