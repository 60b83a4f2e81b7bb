/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CAPSTAN_SUPPORT_SPARSE_H
#define CAPSTAN_SUPPORT_SPARSE_H

#include <sys/syscall.h>
#include <unistd.h>

#include "base/types.h"

/* Make @to the same as @from, holes and all. It goes round disk.h. */
static inline bool copy_sparse(int from, int to)
{
	bool good = !syscall(SYS_ftruncate, to, 0L) &&
		    !syscall(SYS_ftruncate, to, lseek(from, 0, SEEK_END));

	/* A signal, such as the fuzzer's alarm, can cut a copy short. */
	for (off_t at = 0, to_at;
	     good && (at = lseek(from, at, SEEK_DATA)) >= 0;) {
		to_at = at;
		good = copy_file_range(from, &at, to, &to_at,
				       lseek(from, to_at, SEEK_HOLE) - to_at,
				       0) > 0 ||
		       errno == EINTR;
	}
	return good;
}

#endif
