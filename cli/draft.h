/* SPDX-License-Identifier: GPL-2.0 */
/* An output file that gets its name only once it is whole. */
#ifndef CAPSTAN_CLI_DRAFT_H
#define CAPSTAN_CLI_DRAFT_H

#include <limits.h>
#include <stdio.h>

#include "base/types.h"

/**
 * struct draft - starts as zeros, but for all before @name
 * @path: the name that it is to have
 * @sources: files that it must not replace
 * @source_count: how many
 * @force: it may replace another
 * @keep: what there is of it is precious, so it stays after a failure
 * @resume: such a one is there, to go on with
 * @name: meanwhile; empty until there is a file
 */
struct draft {
	const char *path;
	char *const *sources;
	int source_count;
	bool force;
	bool keep;
	bool resume;
	char name[PATH_MAX];
};

/* Make the empty file. */
int draft_begin(struct draft *draft);

/* The same, and open it. */
int draft_open_stream(struct draft *draft, FILE **file);

/* Name it, or with an @error give it up. Returns that or a new one. */
int draft_end(struct draft *draft, int error);

#endif
