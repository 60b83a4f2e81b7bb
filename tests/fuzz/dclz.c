// SPDX-License-Identifier: GPL-2.0
/* Any stream is safe to expand, and any data comes back from its stream. */
#include "coding/dclz.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	size_t room = size % 2 ? size * DCLZ_MOST_RATIO : size,
	       records = size % 3 ? 1 : 3;
	u8 *plain = malloc(room), *stream = malloc(2 * size + 32);
	size_t length = size ? dclz_compress(data, size / records, records,
					     stream, 2 * size + 32) :
			       0;
	struct dclz_decoder decoder = {};

	/* The second takes over the dictionary that the first has left. */
	require(dclz_expand(&decoder, data, size / 2, plain, room) <=
		(ssize_t)room);
	require(dclz_expand(&decoder, data + size / 2, size - size / 2, plain,
			    room) <= (ssize_t)room);
	require(!size || (dclz_expand(&decoder, stream, length, plain, size) ==
				  (ssize_t)size &&
			  !memcmp(plain, data, size)));
	free(stream);
	free(plain);
	return 0;
}
