/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The undo area keeps acknowledged data while a formatter records it again.
 * Save, write, then clear; a reader that finds a record pending uses it in
 * place of the tape. The tape must be stopped for each call.
 */
#ifndef CAPSTAN_TRANSPORT_UNDO_H
#define CAPSTAN_TRANSPORT_UNDO_H

#include "transport/transport.h"

/* The cells that an area for records of @bytes needs. */
u32 undo_cells(size_t bytes, u32 channels);

struct undo {
	struct transport *transport;
	bool pending;
	u32 sequence;
};

/* Returns the size of the pending record, which it puts in @data; 0 if none. */
ssize_t undo_load(struct undo *undo, u8 *data, size_t room);

/* Durable on return. A crash leaves this record or the one before. */
int undo_save(struct undo *undo, const u8 *data, size_t size);

/* Makes the tape durable first. The clearing itself is not, until a flush. */
int undo_clear(struct undo *undo);

#endif
