/* SPDX-License-Identifier: GPL-2.0 */
/* Logical images as volumes. */
#ifndef CAPSTAN_LOGICAL_LOGICAL_H
#define CAPSTAN_LOGICAL_LOGICAL_H

#include "logical/container.h"

/* Ends with NULL. */
extern const struct container *const containers[];

const struct container *container_find(const char *name);

/* The one that Capstan would write to a file of this name, or NULL. */
const struct container *container_for_path(const char *path);

/*
 * By content; @path's extension only settles a tie. -EMEDIUMTYPE if none fits.
 */
int container_detect(int fd, const char *path,
		     const struct container **container);

/* Takes over @fd, even on failure. */
int logical_mount(const struct container *container, int fd, bool writable,
		  struct volume **volume);

#endif
