// SPDX-License-Identifier: GPL-2.0
#include "transport/transport.h"

int transport_write_tone(struct transport *t, u8 fill, u64 cells)
{
	const struct capstan_geometry *g = &t->cartridge.geometry;

	while (cells) {
		u32 piece = min(cells,
				(u64)TRANSPORT_COMMIT_BYTES / g->channels * 8);
		u8 *buffer;
		int ret = t->ops->claim(t, &buffer);

		if (ret)
			return ret;
		memset(buffer, fill, capstan_bytes(g, piece));
		ret = t->ops->commit(t, piece);
		if (ret)
			return ret;
		cells -= piece;
	}
	return 0;
}
