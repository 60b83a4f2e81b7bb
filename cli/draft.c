// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/io.h"
#include "draft.h"
#include "transport/cart.h"

static int check_destination(const struct draft *draft)
{
	struct stat source, destination;
	int fd;

	if (stat(draft->path, &destination))
		return 0;
	for (int i = 0; i < draft->source_count; i++)
		if (!stat(draft->sources[i], &source) &&
		    source.st_dev == destination.st_dev &&
		    source.st_ino == destination.st_ino)
			return fail(-EINVAL, "is the source itself");
	fd = cart_open_to_replace(draft->path, draft->force);
	return fd < 0 ? fd : close(fd);
}

int draft_begin(struct draft *draft)
{
	mode_t mask = umask(0);
	int fd = check_destination(draft);

	umask(mask);
	if (fd)
		return fd;
	snprintf(draft->name, sizeof(draft->name), "%s.part-XXXXXX",
		 draft->path);
	fd = mkstemp(draft->name);
	if (fd < 0) {
		draft->name[0] = '\0';
		return fail(errno == ENOENT ? -ENOENT : -EIO,
			    "cannot make a file beside it: %s",
			    strerror(errno));
	}
	fchmod(fd, 0666 & ~mask);
	return close(fd);
}

int draft_open_stream(struct draft *draft, FILE **file)
{
	int ret = draft_begin(draft);

	if (ret)
		return ret;
	*file = fopen(draft->name, "w+e");
	return *file ? 0 : disk_failed(-errno);
}

int draft_end(struct draft *draft, int error)
{
	/* Making it may have taken long. */
	int ret = error ?: check_destination(draft);

	if (!ret && rename(draft->name, draft->path))
		ret = disk_failed(-errno);
	if (ret && draft->name[0])
		unlink(draft->name);
	if (ret)
		return ret;
	ret = sync_directory_of(draft->path);
	return ret ? disk_failed(ret) : 0;
}
