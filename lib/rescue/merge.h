/* SPDX-License-Identifier: GPL-2.0 */
/* Makes one block of all its copies. */
#ifndef CAPSTAN_RESCUE_MERGE_H
#define CAPSTAN_RESCUE_MERGE_H

#include "format/sightings.h"

/* Leaves one sighting for each key, in order. */
int merge_sightings(struct sightings *all);

#endif
