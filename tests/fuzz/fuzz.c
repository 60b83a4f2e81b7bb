// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "coding/crc.h"
#include "fuzz/fuzz.h"

/*
 * The targets' tapes are small, and docs/trust.md bounds what they can claim.
 */
#define MOST_OBJECTS (1ULL << 22)
#define MOST_BYTES   (1ULL << 31)

u64 take(struct input *input, size_t bytes)
{
	size_t there = min(bytes, input->left);
	u64 value = get_le(input->data, there);

	input->data += there;
	input->left -= there;
	return value;
}

const char *fuzz_file(const u8 *data, size_t size)
{
	static char path[32];
	static int fd;

	if (!fd)
		fd = memfd_create("fuzz", 0);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	require(!ftruncate(fd, 0) &&
		pwrite(fd, data, size, 0) == (ssize_t)size);
	return path;
}

static void look_at(const struct object *object)
{
	static volatile u8 sum;

	if (object->length)
		sum += object->data[0] + object->data[object->length - 1];
	require((object->kind == OBJECT_LOST) == !!object->loss_count);
	for (size_t n = 0; n < object->loss_count; n++)
		require(object->losses[n].cause[0] &&
			object->losses[n].offset + object->losses[n].length <=
				object->length);
}

void read_through(struct drive *drive, bool remnants)
{
	const struct object *object;
	struct remnant remnant;
	u64 objects = 0, bytes = 0;

	while (!drive_peek(drive, &object)) {
		look_at(object);
		bytes += object->length;
		require(++objects < MOST_OBJECTS && bytes < MOST_BYTES);
		if (object->kind != OBJECT_END)
			drive_pass(drive);
		else if (!remnants || drive_find_remnant(drive, &remnant) <= 0)
			return;
	}
}

void wander(struct drive *drive, struct input *input)
{
	static const u8 zeros[3000];
	const struct object *object;

	for (int steps = 0; steps < 4; steps++) {
		u64 op = take(input, 1) % 8;
		s64 count = op ? (signed char)take(input, 1) : 0;

		if (op == 1)
			drive_space_records(drive, count);
		else if (op == 2 || op == 3)
			drive_space_marks(drive,
					  op == 2 ? OBJECT_FILEMARK :
						    OBJECT_SETMARK,
					  count % 3);
		else if (op == 4)
			drive_locate(drive, count);
		else if (op == 5)
			drive_write(drive, zeros,
				    drive->volume->traits->fixed_size ?:
					    sizeof(zeros));
		else if (op == 6)
			drive_select_partition(drive, count & 1);
		else if (op == 7 && !drive_peek(drive, &object))
			look_at(object);
	}
	drive_finish(drive);
}
