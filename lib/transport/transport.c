// SPDX-License-Identifier: GPL-2.0
#include "transport/transport.h"

int transport_read_all(struct transport *t,
		       const struct capstan_stretch *stretch)
{
	const struct capstan_geometry *g = &t->cartridge.geometry;
	struct capstan_stretch piece = { .track = stretch->track };

	for (u64 done = 0; done < stretch->cells; done += piece.cells) {
		int blank;

		piece.data = stretch->data + capstan_bytes(g, done);
		piece.start = stretch->start + done;
		piece.cells = stretch->cells - done;
		blank = t->ops->read(t, &piece, TRANSPORT_LAST_ATTEMPT);
		if (blank < 0)
			return blank;
		piece.cells = min(piece.cells, stretch->cells - done);
		if (blank)
			memset(piece.data, 0, capstan_bytes(g, piece.cells));
	}
	return 0;
}

/* Without @data, every byte is @fill. */
static int write_cells(struct transport *t, const u8 *data, u8 fill, u64 cells)
{
	const struct capstan_geometry *g = &t->cartridge.geometry;
	u64 most = (u64)TRANSPORT_COMMIT_BYTES / g->channels * 8;

	for (u64 done = 0; done < cells; done += most) {
		u32 piece = min(cells - done, most);
		u8 *buffer;
		int ret = t->ops->claim(t, &buffer);

		if (ret)
			return ret;
		if (data)
			memcpy(buffer, data + capstan_bytes(g, done),
			       capstan_bytes(g, piece));
		else
			memset(buffer, fill, capstan_bytes(g, piece));
		ret = t->ops->commit(t, piece);
		if (ret)
			return ret;
	}
	return 0;
}

int transport_write(struct transport *t, const u8 *data, u64 cells)
{
	return write_cells(t, data, 0, cells);
}

int transport_write_tone(struct transport *t, u8 fill, u64 cells)
{
	return write_cells(t, NULL, fill, cells);
}
