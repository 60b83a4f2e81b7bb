// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/io.h"

#define NO_OFFSET UINT64_MAX

ssize_t pread_fully(int fd, void *data, size_t size, u64 offset)
{
	size_t done = 0;

	while (done < size) {
		u8 *rest = (u8 *)data + done;
		ssize_t got = offset == NO_OFFSET ?
				      read(fd, rest, size - done) :
				      pread(fd, rest, size - done,
					    offset + done);

		if (!got)
			break;
		if (got > 0)
			done += got;
		else if (errno != EINTR)
			return -errno;
	}
	return done;
}

ssize_t read_fully(int fd, void *data, size_t size)
{
	return pread_fully(fd, data, size, NO_OFFSET);
}

int pwrite_fully(int fd, const void *data, size_t size, u64 offset)
{
	size_t done = 0;

	while (done < size) {
		const u8 *rest = (const u8 *)data + done;
		ssize_t put = offset == NO_OFFSET ?
				      write(fd, rest, size - done) :
				      pwrite(fd, rest, size - done,
					     offset + done);

		if (!put)
			return -EIO;
		if (put > 0)
			done += put;
		else if (errno != EINTR)
			return -errno;
	}
	return 0;
}

int write_fully(int fd, const void *data, size_t size)
{
	return pwrite_fully(fd, data, size, NO_OFFSET);
}

int sync_directory_of(const char *path)
{
	char *copy = strdup(path);
	int fd, ret;

	if (!copy)
		return -ENOMEM;
	fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	free(copy);
	/* A directory that may be written but not read cannot be synced. */
	if (fd < 0)
		return errno == EACCES ? 0 : -errno;
	ret = fsync(fd) && errno != EINVAL ? -errno : 0;
	close(fd);
	return ret;
}
