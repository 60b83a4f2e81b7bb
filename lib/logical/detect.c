// SPDX-License-Identifier: GPL-2.0
/* No logical image has a signature, so each layout is tried along the file. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/file.h"
#include "logical/logical.h"

/* In a tie, the earlier wins. TPC is last, since it has no redundancy. */
const struct container *const containers[] = { &aws_container,	&het_container,
					       &simh_container, &e11_container,
					       &tpc_container,	NULL };

const struct container *container_find(const char *name)
{
	for (const struct container *const *c = containers; *c; c++)
		if (!strcmp((*c)->traits.name, name))
			return *c;
	return NULL;
}

const struct container *container_for_path(const char *path)
{
	for (const struct container *const *c = containers; *c; c++)
		if (path_has_extension(path, (*c)->extension))
			return *c;
	return NULL;
}

/* With more, it is a file that has stretches of zeros. */
#define MOST_MARKS_PER_RECORD 16
#define MOST_BARE_MARKS	      (1 << 20)

struct fit {
	int stop;
	u64 reach;
	u64 records;
	u64 marks;
	bool compressed;
};

static struct fit try_layout(const struct container *c, struct image_file *f)
{
	struct item item = {};
	struct fit fit = {};

	while (!(fit.stop = c->parse(c, f, &item, NULL))) {
		fit.records += item.kind != OBJECT_FILEMARK;
		fit.marks += item.kind == OBJECT_FILEMARK;
		fit.compressed |= item.compressed;
		if (fit.marks >
		    MOST_BARE_MARKS + MOST_MARKS_PER_RECORD * fit.records) {
			fit.stop = ITEM_INVALID;
			break;
		}
	}
	fit.reach = item.end;
	return fit;
}

/* Any bytes are a truncated TPC image, and zeros are marks in three layouts. */
static bool is_convincing(const struct container *c, const struct fit *fit,
			  bool named)
{
	bool aws = c == &aws_container || c == &het_container;

	if (aws && (c == &het_container) != fit->compressed &&
	    (fit->compressed || !named))
		return false;
	if (named && fit->stop != ITEM_INVALID)
		return true;
	if (c == &tpc_container)
		return fit->stop == ITEM_END && fit->records &&
		       fit->marks <= MOST_MARKS_PER_RECORD * fit->records;
	return fit->records || (aws && fit->reach && fit->stop == ITEM_END);
}

int container_detect(int fd, const char *path,
		     const struct container **container)
{
	struct image_file *f = calloc(1, sizeof(*f));
	u64 best = 0;

	if (!f)
		return fail_no_memory();
	f->fd = fd;
	f->size = lseek(fd, 0, SEEK_END);
	*container = NULL;
	for (const struct container *const *c = containers; *c; c++) {
		bool named = path_has_extension(path, *c == &tpc_container ?
							      ".tpc" :
							      (*c)->extension);
		struct fit fit = try_layout(*c, f);
		u64 score = (u64) !!fit.records << 62 |
			    (u64)(fit.stop == ITEM_END) << 61 | fit.reach << 2 |
			    named << 1 | 1;

		if (fit.stop < 0) {
			free(f);
			return fit.stop;
		}
		/*
		 * TPC reaches the end of much else, so it competes only with
		 * what has no record.
		 */
		if (is_convincing(*c, &fit, named) && score > best &&
		    (*c != &tpc_container || named || !(best >> 62))) {
			best = score;
			*container = *c;
		}
	}
	free(f);
	return best ? 0 :
		      fail(-EMEDIUMTYPE,
			   "not a cartridge image, a capture, or a SIMH, E11, TPC, AWS or HET image; --format names a layout, and --sample-rate says that it is raw float32");
}
