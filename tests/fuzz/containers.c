// SPDX-License-Identifier: GPL-2.0
/* Logical images, by name of layout or told by their content. */
#include <fcntl.h>

#include "drive/attached.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const char *const layouts[] = { "simh", "e11", "tpc",
					       "aws",  "het", "" };
	/* Choices come from the end, so that any image is a seed. */
	struct input moves = { data + excess(size, 9), min(size, 9) };
	const struct container *container =
		container_find(layouts[take(&moves, 1) % ARRAY_SIZE(layouts)]);
	int fd = open(fuzz_file(data, excess(size, 9)), O_RDWR);
	struct drive drive;

	if (!container && container_detect(fd, "", &container))
		container = containers[0];
	require(!drive_open_logical(&drive, container, fd));
	read_through(&drive, false);
	wander(&drive, &moves);
	require(!drive_rewind(&drive, false));
	read_through(&drive, false);
	drive_unload(&drive);
	return 0;
}
