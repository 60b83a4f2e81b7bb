// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "base/file.h"
#include "base/io.h"
#include "logical/container.h"

int image_view(struct image_file *f, u64 offset, size_t size, const u8 **bytes)
{
	if (offset + size > f->size)
		return ITEM_TRUNCATED;
	if (offset < f->start || offset + size > f->start + f->cached) {
		/* Behind a large record, only the next header is wanted. */
		size_t wanted = offset > f->start + f->cached + 4096 ?
					max(size, 64) :
					sizeof(f->cache);
		ssize_t got = pread_fully(f->fd, f->cache,
					  min(wanted, f->size - offset),
					  offset);

		f->start = offset;
		f->cached = got < 0 ? 0 : got;
		if (f->cached < size)
			return got < 0 ? disk_failed(got) : ITEM_TRUNCATED;
	}
	*bytes = f->cache + (offset - f->start);
	return 0;
}

int image_append_to(struct image_file *f, u64 offset, size_t size,
		    struct assembly *data)
{
	int ret = assembly_extend(data, 0) ? 0 : -ENOMEM;

	for (size_t done = 0; done < size && !ret;
	     done += IMAGE_VIEW_BYTES / 4) {
		size_t piece = min(size - done, IMAGE_VIEW_BYTES / 4);
		const u8 *bytes = NULL;

		ret = image_view(f, offset + done, piece, &bytes) ?:
			      assembly_add(data, bytes, piece);
	}
	return ret;
}
