/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CAPSTAN_DAEMON_LOG_H
#define CAPSTAN_DAEMON_LOG_H

#include <syslog.h>

#include "base/types.h"

/*
 * @target is a file to append to, "-" for standard error, or "system": syslog,
 * or the kernel's log where no syslog is listening.
 */
int log_open(const char *target, unsigned int drive);

void log_line(int priority, const char *format, ...) __printf(2, 3);

#endif
