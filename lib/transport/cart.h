/* SPDX-License-Identifier: GPL-2.0 */
/* The cartridge image file: its header and its lock (docs/cartridge.md). */
#ifndef CAPSTAN_TRANSPORT_CART_H
#define CAPSTAN_TRANSPORT_CART_H

#include <capstan/abi.h>

#include "base/file.h"

#define CART_HEADER_BYTES 4096

/* From cart_open(): the file is something else. It is -EMEDIUMTYPE to users. */
#define CART_NO_SIGNATURE (-ENOEXEC)

struct cart {
	int fd;
	bool writable;
	bool in_use;
	bool tab; /* the write-protect tab is set */
	struct capstan_cartridge cartridge;
	struct capstan_flaws flaws;
};

/*
 * -EMEDIUMTYPE if @path is not a whole cartridge image, -EROFS if it is
 * protected, -EBUSY if it is locked. The file is not changed.
 */
int cart_open(struct cart *cart, const char *path, enum file_access access);
void cart_close(struct cart *cart);

/* Make a blank image as @cart describes. -EEXIST if data would be replaced. */
int cart_create(const struct cart *cart, const char *path, bool replace);

/*
 * Open or create a file, locked, if it may be replaced. Returns a descriptor.
 */
int cart_open_to_replace(const char *path, bool replace);

/* The size of its file. */
u64 cart_image_bytes(const struct cart *cart);

int cart_set_tab(struct cart *cart, bool protect);

#endif
