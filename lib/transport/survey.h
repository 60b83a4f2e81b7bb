/* SPDX-License-Identifier: GPL-2.0 */
/* Walks over whatever is recorded on a tape, with no regard to its format. */
#ifndef CAPSTAN_TRANSPORT_SURVEY_H
#define CAPSTAN_TRANSPORT_SURVEY_H

#include "transport/transport.h"

typedef int (*survey_fn)(void *context, const struct capstan_stretch *stretch);

/*
 * Call @visit on consecutive stretches of @track, from its first transition to
 * its last, rounded out to whole bytes. Stops at the first result other than 0.
 */
int survey_track(struct transport *t, u32 track, survey_fn visit,
		 void *context);

#endif
