/* SPDX-License-Identifier: GPL-2.0 */
/* The way to a SCSI device: one command at a time, and what became of it. */
#ifndef CAPSTAN_SCSI_LINK_H
#define CAPSTAN_SCSI_LINK_H

#include "base/types.h"

#define SCSI_SENSE_BYTES 96

#define SCSI_GOOD	     0x00
#define SCSI_CHECK_CONDITION 0x02
#define SCSI_BUSY	     0x08
#define SCSI_RESERVED	     0x18

/**
 * struct scsi_command - the link fills in the last four fields
 * @cdb: ten bytes if its code is 0x20 or more, else six
 * @in: for data from the device, or NULL
 * @out: data for the device, or NULL
 * @length: of either
 * @seconds: after which it is given up
 * @status: SCSI_GOOD and so on
 * @missing: bytes of @length that did not cross; 0 if the adapter cannot tell
 * @sense_length: how much of @sense is there
 * @sense: after SCSI_CHECK_CONDITION
 */
struct scsi_command {
	u8 cdb[10];
	void *in;
	const void *out;
	u32 length;
	u32 seconds;
	u8 status;
	u32 missing;
	u32 sense_length;
	u8 sense[SCSI_SENSE_BYTES];
};

/**
 * struct scsi_link - embedded in its own state
 * @send: 0 if the device answered. -ENODEV if it is gone, -E2BIG if the adapter
 *	cannot carry so much, and -ETIMEDOUT or -ECONNRESET if there is no
 *	telling how much of the command was carried out.
 * @pause: for a second, before a busy device is asked again
 * @close: free the link
 */
struct scsi_link {
	int (*send)(struct scsi_link *link, struct scsi_command *command);
	void (*pause)(struct scsi_link *link);
	void (*close)(struct scsi_link *link);
};

#endif
