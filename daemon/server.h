/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Carries out the requests of one drive's tape nodes: <capstan/abi.h>, part 4.
 */
#ifndef CAPSTAN_DAEMON_SERVER_H
#define CAPSTAN_DAEMON_SERVER_H

#include "st/st.h"

struct server {
	int fd;
	int scsi_fd; /* that of a SCSI drive, to watch for its unplugging; else
			-1 */
	const struct capstan_requests *requests;
	struct capstan_replies *replies;
	u32 next_request;
	size_t ahead_bytes; /* grows while callers use all that is read ahead */
	struct st st;
};

/* Become the daemon of the raw node @fd, and mount its cartridge, if any. */
int server_start(struct server *server, int fd);

/* Answer all that is queued. -ENODEV once the drive has been removed. */
int server_answer(struct server *server);

/* Use time in which nothing is queued. Returns true if there is more to do. */
bool server_idle(struct server *server);

/* The SCSI drive is gone: remove this one too. Gives -ENODEV. */
int server_retire(struct server *server);

/* Put what is buffered on the tape, and let go of it. */
int server_stop(struct server *server);

#endif
