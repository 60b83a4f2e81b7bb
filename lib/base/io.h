/* SPDX-License-Identifier: GPL-2.0 */
/* System calls that finish the job. Failures are a negative errno. */
#ifndef CAPSTAN_BASE_IO_H
#define CAPSTAN_BASE_IO_H

#include "base/types.h"

/* Short only at the end of the input. */
ssize_t read_fully(int fd, void *data, size_t size);
ssize_t pread_fully(int fd, void *data, size_t size, u64 offset);

int write_fully(int fd, const void *data, size_t size);
int pwrite_fully(int fd, const void *data, size_t size, u64 offset);

/* Make the name of a new file durable. */
int sync_directory_of(const char *path);

#endif
