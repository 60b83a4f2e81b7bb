// SPDX-License-Identifier: GPL-2.0
/* capstan read. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/io.h"
#include "cli.h"
#include "walk.h"

#define BUFFER_BYTES (256 * 1024)

struct reader {
	struct walker walker;
	const char *source;
	struct drive drive;
	const char *directory; /* NULL for standard output */
	bool force;
	char path[PATH_MAX]; /* of the output */
	int fd;
	size_t buffered;
	u8 buffer[BUFFER_BYTES];
};

static int output_failed(const struct reader *r, int error)
{
	return fail(-EIO, "cannot write to %s: %s", r->path, strerror(error));
}

static int flush_output(struct reader *r)
{
	int ret = write_fully(r->fd, r->buffer, r->buffered);

	r->buffered = 0;
	return ret ? output_failed(r, -ret) : 0;
}

static int put_bytes(struct walker *walker, const u8 *data, size_t length)
{
	struct reader *r = container_of(walker, struct reader, walker);

	for (size_t done = 0; done < length;) {
		size_t piece = min(length - done, BUFFER_BYTES - r->buffered);

		memcpy(r->buffer + r->buffered, data + done, piece);
		done += piece;
		r->buffered += piece;
		if (r->buffered == BUFFER_BYTES && flush_output(r))
			return -EIO;
	}
	return 0;
}

static int report_gap(struct walker *walker, const struct gap *gap)
{
	char text[256];

	describe_gap(gap, text, sizeof(text));
	say("%s: %s", container_of(walker, struct reader, walker)->source,
	    text);
	return 0;
}

static bool is_same_file(int fd, const char *path)
{
	struct stat a, b;

	return !fstat(fd, &a) && !stat(path, &b) && a.st_dev == b.st_dev &&
	       a.st_ino == b.st_ino;
}

static int open_output(struct reader *r)
{
	int flags = O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW |
		    (r->force ? 0 : O_EXCL);

	if (!r->directory) {
		snprintf(r->path, sizeof(r->path), "standard output");
		r->fd = dup(STDOUT_FILENO);
	} else {
		snprintf(r->path, sizeof(r->path), "%s/file%04llu",
			 r->directory, r->drive.at.filemarks);
		if (mkdir(r->directory, 0777) && errno != EEXIST)
			return fail(-EIO, "cannot make %s: %s", r->directory,
				    strerror(errno));
		r->fd = open(r->path, flags, 0666);
	}
	if (r->fd < 0)
		return errno == EEXIST ?
			       fail(-EEXIST, "%s exists; --force replaces it",
				    r->path) :
			       output_failed(r, errno);
	if (is_same_file(r->fd, r->source))
		return fail(-EINVAL, "%s is the cartridge itself", r->path);
	return r->directory && ftruncate(r->fd, 0) ? output_failed(r, errno) :
						     0;
}

static int copy_file(struct reader *r, struct tape_file *file)
{
	int ret = open_output(r) ?: walk_file(&r->drive, &r->walker, file);

	if (r->fd < 0)
		return ret;
	ret = flush_output(r) ?: ret;
	if (close(r->fd) && !ret)
		ret = output_failed(r, errno);
	r->fd = -1;
	return ret;
}

/* Returns an exit status. The drive is at the start of a file that exists. */
static int read_file(struct reader *r)
{
	struct tape_file file = {};
	int ret = copy_file(r, &file);

	if (ret)
		return -complain(r->source, ret);
	if (file.lost)
		say("%s: file %llu has zeros in place of what is lost",
		    r->source, file.number);
	if (file.cut_short)
		say("%s: file %llu is incomplete: its recording stops unfinished after %llu bytes",
		    r->source, file.number, file.bytes);
	return file.lost || file.cut_short ? EXIT_LOSS : EXIT_INTACT;
}

/* 1 if a file starts here, 0 at the end of data. */
static int file_follows(struct reader *r)
{
	const struct object *object;
	int ret;

	while (!(ret = drive_peek(&r->drive, &object)) &&
	       object->kind == OBJECT_SETMARK)
		drive_pass(&r->drive);
	return ret ?: object->kind != OBJECT_END;
}

static int read_one(struct reader *r, u64 number)
{
	int ret = drive_space_marks(&r->drive, OBJECT_FILEMARK, (s64)number);
	int status;

	if (!ret)
		ret = file_follows(r);
	else if (ret > 0)
		ret = 0;
	if (!ret && !r->drive.at.address)
		ret = fail(-ERANGE, "the tape is blank");
	if (!ret)
		ret = fail(
			-ERANGE,
			"there is no file %llu; files count from 0, and 'capstan ls' lists them",
			number);
	if (ret < 0)
		return complain(r->source, ret);
	status = read_file(r);
	return status < 0 ? -status : status;
}

static int read_all(struct reader *r)
{
	int status = EXIT_INTACT;
	int ret;

	while ((ret = file_follows(r)) > 0) {
		ret = read_file(r);
		if (ret < 0)
			return -ret;
		status |= ret;
	}
	if (ret)
		return complain(r->source, ret);
	if (!r->drive.at.address)
		say("%s: the tape is blank", r->source);
	if (r->drive.next.cut_short && !status) {
		say("%s: a recording stops unfinished after the last file",
		    r->source);
		status = EXIT_LOSS;
	}
	return status;
}

static int run_read(const struct call *call)
{
	static struct reader r = { .walker = { put_bytes, report_gap },
				   .fd = -1 };
	u64 number = call_integer(call, "file", 0, UINT32_MAX);
	int status = open_tape(call, CART_READ, &r.drive);

	if (status)
		return status;
	r.source = call->operands[0];
	r.directory = call_text(call, "output");
	r.force = call_has(call, "force");
	status = r.directory && !call_has(call, "file") ? read_all(&r) :
							  read_one(&r, number);
	drive_unload(&r.drive);
	return status;
}

const struct command read_command = {
	.name = "read",
	.operands = "SOURCE",
	.least_operands = 1,
	.most_operands = 1,
	.summary = "Copy a tape file to standard output, or all into a directory",
	.details = "Reading goes on after a loss, puts zeros in its place, reports it and exits 1.",
	.options = {
		{ "file", "N", "which tape file, from 0 (default 0, or all with --output)" },
		{ "output", "DIR", "write DIR/file0000, DIR/file0001 and so on" },
		{ "force", NULL, "replace those if they exist" },
		TAPE_OPTIONS,
	},
	.run = run_read,
};
