/* SPDX-License-Identifier: GPL-2.0 */
/* CRCs that take the top bit first, start at all ones and have no final XOR. */
#ifndef CAPSTAN_CODING_CRC_H
#define CAPSTAN_CODING_CRC_H

#include "base/types.h"

/* 0x1021: ECMA-98 15.1.5. */
u16 crc16_qic(const u8 *data, size_t size);

/* 0x04c11db7, also known as CRC-32/MPEG-2: guards Capstan's own headers. */
u32 crc32_header(const u8 *data, size_t size);

#endif
