/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Library functions return a negative errno and leave a sentence that names the
 * cause. Each thread has its own.
 */
#ifndef CAPSTAN_BASE_ERROR_H
#define CAPSTAN_BASE_ERROR_H

#include "base/types.h"

#define ERROR_TEXT_BYTES 512

void error_set(const char *format, ...) __printf(1, 2);

/* Set the sentence and yield @error. Arguments may include error_text(). */
#define fail(error, ...) (error_set(__VA_ARGS__), (error))

/* The latest sentence; empty after error_clear(). */
const char *error_text(void);
void error_clear(void);

static inline int fail_no_memory(void)
{
	return fail(-ENOMEM, "out of memory");
}

#endif
