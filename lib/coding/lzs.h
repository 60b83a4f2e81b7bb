/* SPDX-License-Identifier: GPL-2.0 */
/*
 * LZS compression: QIC-122, also RFC 1974. Each stream starts with no history.
 */
#ifndef CAPSTAN_CODING_LZS_H
#define CAPSTAN_CODING_LZS_H

#include "base/types.h"

#define LZS_MAX_INPUT 32768

/* Returns the stream's size, or 0 if it would exceed @room. */
size_t lzs_compress(const u8 *data, size_t size, u8 *stream, size_t room);

/* Returns the data's size, or -1 if the stream is invalid or exceeds @room. */
ssize_t lzs_expand(const u8 *stream, size_t size, u8 *data, size_t room);

#endif
