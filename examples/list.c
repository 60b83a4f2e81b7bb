// SPDX-License-Identifier: GPL-2.0
/*
 * Lists the files of a tape.
 *
 *   cc -o list list.c $(pkg-config --cflags --libs capstan)
 *   ./list old.cart
 */
#include <stdio.h>

#include <capstan/capstan.h>

int main(int argc, const char **argv)
{
	size_t length, bytes = 0, file = 0;
	struct capstan_tape *tape;
	int found, damaged = 0;
	const void *data;

	if (capstan_open(argv + 1, argc - 1, 0, &tape)) {
		fprintf(stderr, "list: %s\n", capstan_error());
		return 2;
	}
	do {
		found = capstan_read(tape, &data, &length);
		bytes += length;
		if (found < 0 || found == CAPSTAN_BAD_RECORD) {
			fprintf(stderr, "list: %s\n", capstan_error());
			damaged = 1;
		} else if (found == CAPSTAN_FILEMARK) {
			printf("file %zu: %zu bytes\n", file++, bytes);
			bytes = 0;
		}
	} while (found > CAPSTAN_END_OF_DATA && found != CAPSTAN_UNFINISHED);
	if (bytes)
		printf("file %zu: %zu bytes, and no filemark\n", file, bytes);
	capstan_close(tape);
	return damaged || found == CAPSTAN_UNFINISHED;
}
