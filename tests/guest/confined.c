// SPDX-License-Identifier: GPL-2.0
/*
 * What the daemon can still do once it is confined. Prints what it should not.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/error.h"
#include "daemon/confine.h"

static int allowed;

#define refused(call)                                                       \
	do {                                                                \
		if ((long)(call) != -1 || errno != EPERM)                   \
			allowed += !!dprintf(STDERR_FILENO, "%s\n", #call); \
	} while (0)

int main(void)
{
	char *const arguments[] = { "false", NULL };
	pid_t self = getpid();
	int queued;

	if (confine()) {
		fprintf(stderr, "%s\n", error_text());
		return EXIT_FAILURE;
	}
	refused(open("/dev/null", O_RDONLY));
	refused(socket(AF_UNIX, SOCK_STREAM, 0));
	refused(fork());
	refused(execv("/bin/false", arguments));
	refused(kill(self, 0));
	refused(syscall(SYS_setuid, 0));
	refused(ioctl(STDIN_FILENO, FIONREAD, &queued));
	refused(mmap(NULL, 4096, PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1,
		     0));
	return allowed;
}
