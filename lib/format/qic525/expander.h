/* SPDX-License-Identifier: GPL-2.0 */
/* Takes records out of Compression Block Groups (9.9). */
#ifndef CAPSTAN_QIC525_EXPANDER_H
#define CAPSTAN_QIC525_EXPANDER_H

#include "format/qic525/group.h"
#include "format/qic525/unpacker.h"

/**
 * struct qic525_expander - a reading in progress
 * @unpacker: the source of host blocks
 * @forced: 1 or -1 if the user says that there are groups or not, else 0
 * @host: a host block or a mark that has been fetched, if @held
 * @held: see @host
 * @record: a record that spans groups, so far
 * @gap: where groups were whose headers are lost; none if its .blocks is 0
 * @gap_room: the most bytes that they can have held
 * @damage: why the group in @data is lost; none if its .blocks is 0
 * @left: records of that group that are still to be given out
 * @length: of each
 * @next: where the next is in @data
 * @data: a group's contents
 */
struct qic525_expander {
	struct qic525_unpacker *unpacker;
	int forced;
	struct object host;
	bool held;
	struct assembly record;
	struct loss gap;
	u64 gap_room;
	struct loss damage;
	u32 left;
	size_t length;
	size_t next;
	u8 data[GROUP_MAX_DATA];
};

void qic525_expander_restart(struct qic525_expander *e);

/* Whether the next object starts where the unpacker is. */
bool qic525_expander_is_idle(const struct qic525_expander *e);

bool qic525_has_groups(const struct qic525_expander *e);

/* The object at @address. A tape without groups passes straight through. */
int qic525_expander_next(struct qic525_expander *e, u64 address,
			 struct object *object);

#endif
