/* SPDX-License-Identifier: GPL-2.0 */
/* The header of a Compression Block Group (9.9.5). */
#ifndef CAPSTAN_QIC525_GROUP_H
#define CAPSTAN_QIC525_GROUP_H

#include "base/types.h"

#define GROUP_HEADER_BYTES 10
#define GROUP_MAX_DATA	   32768

#define GROUP_FLAGS	   0
#define GROUP_UNCOMPRESSED 0x80
#define GROUP_BEGINS	   0x40
#define GROUP_ENDS	   0x20
#define GROUP_LENGTH_MASK  0x1f

#define GROUP_ALGORITHM 1
#define GROUP_LZS	0x01 /* QIC-123 */
#define GROUP_DCLZ	0x02
#define GROUP_SCSI_DCLZ 0x20

#define GROUP_BLOCK_LENGTH 2
#define GROUP_QUANTITY	   4
#define GROUP_ADDRESS	   6

#endif
