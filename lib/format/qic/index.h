/* SPDX-License-Identifier: GPL-2.0 */
/* QIC blocks carry no counts, so places are remembered as the tape goes by. */
#ifndef CAPSTAN_QIC_INDEX_H
#define CAPSTAN_QIC_INDEX_H

#include "format/qic/layout.h"

/* Reading from @spot gives block @number first, and the object at @place. */
struct qic_landmark {
	struct place place;
	spot_t spot;
	u32 number;
};

struct qic_index {
	struct qic_landmark *marks;
	size_t count;
	size_t room;
};

/* Keeps one in every so many blocks. Short of memory, it keeps fewer. */
void qic_index_note(struct qic_index *index, const struct qic_landmark *mark);

/* Whether a search for @goal may start at @place without passing it. */
bool qic_may_start_at(const struct place *place, const struct place *goal);

/* The last landmark from which to search for @goal, or NULL. */
const struct qic_landmark *qic_index_find(const struct qic_index *index,
					  const struct place *goal);

void qic_index_clear(struct qic_index *index);

#endif
