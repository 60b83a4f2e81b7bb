// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/printable.h"
#include "log.h"

static enum {
	TO_FILE,
	TO_SYSLOG,
	TO_KERNEL
} sink;
static int log_fd = STDERR_FILENO;
static unsigned int drive_number;

int log_open(const char *target, unsigned int drive)
{
	int flags = O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY;

	drive_number = drive;
	/* Once the daemon is confined, it cannot read the time zone. */
	tzset();
	if (!strcmp(target, "-"))
		return 0;
	if (strcmp(target, "system") != 0) {
		log_fd = open(target, flags | O_CREAT, 0640);
		return log_fd < 0 ? -errno : 0;
	}

	log_fd = access(_PATH_LOG, W_OK) ? open("/dev/kmsg", flags) : -1;
	sink = log_fd < 0 ? TO_SYSLOG : TO_KERNEL;
	if (sink == TO_SYSLOG)
		openlog("capstand", LOG_PID | LOG_NDELAY, LOG_DAEMON);
	return 0;
}

void log_line(int priority, const char *format, ...)
{
	char text[640], stamp[32];
	time_t now = time(NULL);
	struct tm utc;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	text_make_printable(text);

	if (sink == TO_SYSLOG) {
		syslog(priority, "cst%u: %s", drive_number, text);
	} else if (sink == TO_KERNEL) {
		dprintf(log_fd, "<%d>capstand: cst%u: %s\n",
			LOG_DAEMON | priority, drive_number, text);
	} else {
		strftime(stamp, sizeof(stamp), "%FT%TZ", gmtime_r(&now, &utc));
		dprintf(log_fd, "%s capstand: cst%u: %s\n", stamp, drive_number,
			text);
	}
}
