/* SPDX-License-Identifier: GPL-2.0 */
/* CRCs. None has a final XOR. */
#ifndef CAPSTAN_CODING_CRC_H
#define CAPSTAN_CODING_CRC_H

#include "base/types.h"

/* The next three take the top bit first, and start at all ones. */

/* 0x1021: ECMA-98 15.1.5. */
u16 crc16_qic(const u8 *data, size_t size);

/* 0x140a0445: QIC-525 9.3.6. */
u32 crc32_qic(const u8 *data, size_t size);

/* 0x04c11db7, also known as CRC-32/MPEG-2: guards Capstan's own headers. */
u32 crc32_header(const u8 *data, size_t size);

/* ECMA-182's polynomial, taking the bottom bit first and starting at 0. */
u64 crc64_reflected(const u8 *data, size_t size);

#endif
