/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The 8-10 code of DAT and DDS, on blocks of a Sync and 35 bytes (ISO/IEC 10777
 * 12.1). A byte's pattern depends on Q', which keeps the signal free of DC.
 */
#ifndef CAPSTAN_CODING_EIGHT_TEN_H
#define CAPSTAN_CODING_EIGHT_TEN_H

#include "base/types.h"

#define EIGHT_TEN_CELL_BYTES 45

/* For Q' = -1, and for Q' = +1. The first cell is the top one of ten. */
extern const u16 eight_ten_patterns[256][2];

/*
 * @q is false for -1. Returns the next block's. Needs CELL_SLACK, which it
 * spoils.
 */
bool eight_ten_encode(const u8 *header, const u8 *data, bool q, u8 *cells);

/*
 * Either pattern of a byte is taken. Bit n of the result is set if data byte n
 * is no pattern, and bit 32 if the Sync or a header byte is none. Needs
 * CELL_SLACK.
 */
u64 eight_ten_decode(const u8 *cells, u8 *header, u8 *data);

/*
 * The same for the 40 cells of a Sync and a header alone. False if any is no
 * pattern.
 */
bool eight_ten_decode_header(u64 cells, u8 *header);

/* Whether ten cells are a byte's, or a Sync. */
bool eight_ten_is_pattern(u32 cells);

#endif
