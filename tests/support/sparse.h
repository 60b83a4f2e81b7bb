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

	for (off_t at = 0, end = 0;
	     good && (at = lseek(from, end, SEEK_DATA)) >= 0;) {
		end = lseek(from, at, SEEK_HOLE);
		good = copy_file_range(from, &(off_t){ at }, to, &(off_t){ at },
				       end - at, 0) == end - at;
	}
	return good;
}

#endif
