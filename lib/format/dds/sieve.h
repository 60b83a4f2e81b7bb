/* SPDX-License-Identifier: GPL-2.0 */
/* Finding DDS tracks in captures. */
#ifndef CAPSTAN_DDS_SIEVE_H
#define CAPSTAN_DDS_SIEVE_H

#include "format/dds/layout.h"
#include "format/relaying.h"

/*
 * A key is the Absolute Frame Number above the track's side. Partition 0 comes
 * last.
 */
#define DDS_KEY_STEP	    2
#define DDS_KEY_PARTITION_0 (1ULL << 32)

extern const struct sieve dds_sieve;

/* relay.c */
int dds_identify_tracks(struct sightings *all);
int dds_lay_tracks(struct sightings *all, struct relaying *relaying);

#endif
