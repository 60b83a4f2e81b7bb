// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "support/disk.h"
#include "support/fixture.h"
#include "support/sparse.h"

#define SECTOR	     512
#define MOST_CHANGES 4096

/*
 * A write, a hole if there is no @data, or a new size if there is no @length.
 */
struct change {
	u8 *data;
	u64 offset;
	u64 length;
};

static struct {
	bool armed;
	enum disaster disaster;
	u64 calls;
	u64 fatal_call;
	u64 random;
	int synced; /* a file of what a power cut would spare for certain */
	size_t count;
	struct change unsynced[MOST_CHANGES];
} disk;

static long apply(int fd, const struct change *c)
{
	if (!c->length)
		return syscall(SYS_ftruncate, fd, c->offset);
	if (!c->data)
		return syscall(SYS_fallocate, fd,
			       FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
			       c->offset, c->length);
	return syscall(SYS_pwrite64, fd, c->data, c->length, c->offset);
}

void disk_arm(enum disaster disaster, u64 call, u64 seed)
{
	int fd = open(cart_path(), O_RDONLY);

	disk.armed = true;
	disk.disaster = disaster;
	disk.calls = 0;
	disk.fatal_call = call;
	disk.random = capstan_mix(seed);
	if (disaster == DISASTER_POWER_CUT) {
		disk.synced = memfd_create("synced", 0);
		ck_quiet(copy_sparse(fd, disk.synced));
	}
	close(fd);
}

u64 disk_disarm(void)
{
	disk.armed = false;
	return disk.calls;
}

static void apply_some_of(const struct change *c, u64 unit)
{
	u64 seed = next_random(&disk.random);

	if (!c->length && seed % 2)
		apply(disk.synced, c);
	for (u64 at = c->offset, end; at < c->offset + c->length; at = end) {
		end = min(round_down(at, unit) + unit, c->offset + c->length);
		if (capstan_mix(seed + at / unit) % 3)
			apply(disk.synced,
			      &(struct change){
				      c->data ? c->data + (at - c->offset) :
						NULL,
				      at, end - at });
	}
}

static void cut_power(void)
{
	u64 unit = (u64)SECTOR << next_random(&disk.random) % 12;

	while (disk.count) {
		struct change *c =
			&disk.unsynced[next_random(&disk.random) % disk.count];

		apply_some_of(c, unit);
		*c = disk.unsynced[--disk.count];
	}
	ck_quiet(copy_sparse(disk.synced, open(cart_path(), O_RDWR)));
}

static void remember(struct change c)
{
	ck_quiet(disk.count < MOST_CHANGES);
	if (c.data)
		c.data = memcpy(malloc(c.length), c.data, c.length);
	disk.unsynced[disk.count++] = c;
}

/* @c is NULL for a sync. Returns false if the call is to fail. */
static bool survives(int fd, const struct change *c)
{
	bool fatal = disk.calls == disk.fatal_call;
	struct change part = c ? *c : (struct change){};

	if (!disk.armed)
		return true;
	if (c && disk.disaster == DISASTER_POWER_CUT)
		remember(*c);
	if (disk.calls++ < disk.fatal_call ||
	    (disk.disaster == DISASTER_FULL_DISK && !part.data))
		return true;
	if (fatal && part.data) {
		part.length = excess(
			round_down(part.offset + next_random(&disk.random) %
							 part.length,
				   SECTOR),
			part.offset);
		if (part.length)
			apply(fd, &part);
	}
	if (disk.disaster == DISASTER_POWER_CUT)
		cut_power();
	if (disk.disaster <= DISASTER_POWER_CUT)
		raise(SIGKILL);
	errno = disk.disaster == DISASTER_FULL_DISK ? ENOSPC : EIO;
	return false;
}

static long change(int fd, struct change c)
{
	return survives(fd, &c) ? apply(fd, &c) : -1;
}

ssize_t __wrap_pwrite64(int fd, const void *data, size_t size, off_t offset);
int __wrap_fallocate64(int fd, int mode, off_t offset, off_t length);
int __wrap_ftruncate64(int fd, off_t size);
int __wrap_fdatasync(int fd);

ssize_t __wrap_pwrite64(int fd, const void *data, size_t size, off_t offset)
{
	return change(fd, (struct change){ (u8 *)data, offset, size });
}

int __wrap_fallocate64(int fd, int mode, off_t offset, off_t length)
{
	ck_quiet(mode == (FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE));
	return (int)change(fd, (struct change){ NULL, offset, length });
}

int __wrap_ftruncate64(int fd, off_t size)
{
	return (int)change(fd, (struct change){ .offset = size });
}

int __wrap_fdatasync(int fd)
{
	if (!survives(fd, NULL))
		return -1;
	for (size_t i = 0; i < disk.count; i++) {
		apply(disk.synced, &disk.unsynced[i]);
		free(disk.unsynced[i].data);
	}
	disk.count = 0;
	return 0;
}
