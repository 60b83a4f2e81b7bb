/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CAPSTAN_CLI_STATUS_H
#define CAPSTAN_CLI_STATUS_H

#include <libudev.h>

#include "json.h"

/* What 'capstan status --json' prints; NULL if memory runs out. */
json_t *status_to_json(struct udev_device *drive);

#endif
