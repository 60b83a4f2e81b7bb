/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's SCSI generic nodes, /dev/sgN. */
#ifndef CAPSTAN_SCSI_GENERIC_H
#define CAPSTAN_SCSI_GENERIC_H

#include "scsi/link.h"

/* Returns a descriptor that no other process can have. Sends no command. */
int scsi_generic_open(const char *path);

/* Takes over @fd, even on failure. */
int scsi_generic_link(int fd, struct scsi_link **link);

#endif
