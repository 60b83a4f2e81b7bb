/* SPDX-License-Identifier: GPL-2.0 */
/* The cartridge image file: its header and its lock (docs/cartridge.md). */
#ifndef CAPSTAN_TRANSPORT_CART_H
#define CAPSTAN_TRANSPORT_CART_H

#include <capstan/abi.h>

#include "base/types.h"

#define CART_HEADER_BYTES 4096

enum cart_access {
	CART_READ, /* goes ahead even beside a writer, and sets .in_use */
	CART_HOLD, /* reads, and keeps writers out */
	CART_WRITE,
	CART_WRITE_IF_ALLOWED, /* CART_HOLD if it is protected or read-only */
	CART_MODIFY, /* CART_WRITE, whatever the write-protect tab says */
};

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
int cart_open(struct cart *cart, const char *path, enum cart_access access);
void cart_close(struct cart *cart);

/* Make a blank image as @cart describes. -EEXIST if data would be replaced. */
int cart_create(const struct cart *cart, const char *path, bool replace);

int cart_set_tab(struct cart *cart, bool protect);

#endif
