// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/file.h"

/* O_NONBLOCK keeps a FIFO from hanging the open, and is then dropped. */
int file_open(const char *path, int flags)
{
	int fd = open(path, flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK, 0666);
	int error = errno;
	struct stat file;

	if (fd < 0)
		return fail(-error, "%s", strerror(error));
	if (!fstat(fd, &file) && S_ISREG(file.st_mode) &&
	    !fcntl(fd, F_SETFL, 0))
		return fd;
	close(fd);
	return fail(-EMEDIUMTYPE, "not a tape image: it is not a regular file");
}

int file_lock(int fd, enum file_access access, bool writable)
{
	if (!flock(fd, (writable ? LOCK_EX : LOCK_SH) | LOCK_NB))
		return 0;
	if (access == FILE_READ)
		return errno == EWOULDBLOCK;
	if (errno == EWOULDBLOCK)
		return fail(
			-EBUSY,
			"in use by a drive or another command; 'capstan drives' lists the drives, and 'capstan detach' stops one");
	return fail(-EIO, "cannot lock the file: %s", strerror(errno));
}

int disk_failed(int error)
{
	return fail(-EIO, "the host's disk failed: %s", strerror(-error));
}

int file_open_temporary(int *reader)
{
	const char *directory = secure_getenv("TMPDIR") ?: "/var/tmp";
	char path[PATH_MAX];
	int fd, error;

	snprintf(path, sizeof(path), "%s/capstan-XXXXXX", directory);
	fd = mkostemp(path, O_CLOEXEC);
	if (fd >= 0 && reader)
		*reader = open(path, O_RDONLY | O_CLOEXEC);
	error = errno;
	if (fd >= 0) {
		unlink(path);
		if (!reader || *reader >= 0)
			return fd;
		close(fd);
	}
	return fail(
		-EIO,
		"cannot make a temporary file in %s: %s; TMPDIR chooses where",
		directory, strerror(error));
}

bool path_has_extension(const char *path, const char *extension)
{
	const char *dot = strrchr(path, '.');

	return dot && extension && !strcasecmp(dot, extension);
}
