// SPDX-License-Identifier: GPL-2.0
/* Any stream is safe to expand, and any data comes back from its stream. */
#include "coding/lzs.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	size_t room = size % 2 ? LZS_MAX_INPUT : size;
	u8 *plain = malloc(room), *stream = malloc(2 * size + 8);
	size_t length = size && size <= LZS_MAX_INPUT ?
				lzs_compress(data, size, stream, 2 * size + 8) :
				0;

	require(lzs_expand(data, size, plain, room) <= (ssize_t)room);
	require(!length ||
		(lzs_expand(stream, length, plain, room) == (ssize_t)size &&
		 !memcmp(plain, data, size)));
	free(stream);
	free(plain);
	return 0;
}
