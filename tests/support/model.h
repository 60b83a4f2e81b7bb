/* SPDX-License-Identifier: GPL-2.0 */
/* Random commands, checked against a plain model of a tape. */
#ifndef CAPSTAN_SUPPORT_MODEL_H
#define CAPSTAN_SUPPORT_MODEL_H

#include "support/fixture.h"

/* @mount loads the same tape each time. It starts blank. */
void follow_model(void (*mount)(struct drive *drive), bool overwrites,
		  u64 seed);

#endif
