/* SPDX-License-Identifier: GPL-2.0 */
/* Names what a tape file holds, from its first bytes. */
#ifndef CAPSTAN_CLI_CONTENT_H
#define CAPSTAN_CLI_CONTENT_H

#include "base/types.h"

#define CONTENT_SAMPLE_BYTES 65536

/*
 * "tar", "cpio", "dump", "gzip", "text", "data"... Valid until the next call.
 */
const char *content_name(const u8 *sample, size_t length);

void content_release(void);

#endif
