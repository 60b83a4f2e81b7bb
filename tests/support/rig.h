/* SPDX-License-Identifier: GPL-2.0 */
/* A transport that wraps the test's cartridge and misbehaves to order. */
#ifndef CAPSTAN_SUPPORT_RIG_H
#define CAPSTAN_SUPPORT_RIG_H

#include "transport/transport.h"

/**
 * struct rig - set the first group of fields at any time
 * @spoil: if set, says whether to put a dropout into commit number @n
 * @spoil_offset: how many bytes further from its end than usual
 * @underrun: likewise, whether an underrun takes its chance number @n
 * @fail_from: if not 0, that commit and all after it fail as a full disk does
 * @on_change: called before each commit, erase and flush
 * @commits: so far, of more than a tone
 * @cells_read: so far
 * @flushes: so far
 */
struct rig {
	struct transport transport;
	bool (*spoil)(u64 n);
	size_t spoil_offset;
	bool (*underrun)(u64 n);
	u64 fail_from;
	void (*on_change)(struct rig *rig, bool flushing);

	u64 commits;
	u64 cells_read;
	u64 flushes;

	struct transport *inner;
	u8 *claimed;
	u32 run_out;
	bool moving;
	u64 chances;
};

/* Closing the transport frees the rig. */
struct rig *open_rig(void);

#endif
