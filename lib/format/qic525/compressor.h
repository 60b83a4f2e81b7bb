/* SPDX-License-Identifier: GPL-2.0 */
/* Puts records into Compression Block Groups (9.9). */
#ifndef CAPSTAN_QIC525_COMPRESSOR_H
#define CAPSTAN_QIC525_COMPRESSOR_H

#include "format/qic525/group.h"
#include "format/qic525/packer.h"

/* Fixed blocks gather here until they fill a group. */
struct qic525_compressor {
	struct qic525_packer *packer;
	struct place first;
	size_t block_length;
	size_t gathered;
	u8 data[GROUP_MAX_DATA];
	u8 group[GROUP_HEADER_BYTES + GROUP_MAX_DATA];
};

int qic525_compress(struct qic525_compressor *c, const struct object *record,
		    const struct place *at);
int qic525_compressor_drain(struct qic525_compressor *c);

#endif
