// SPDX-License-Identifier: GPL-2.0
/* capstan attach, load and detach: the control device. */
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node.h"
#include "origin.h"

#define CONTROL "/dev/capstan-control"

#define ACCESS_OPTIONS                                                         \
	{ "read-only", NULL, "write-protect the cartridge" },                  \
	{                                                                      \
		"writable", NULL, "allow writing, which a logical image needs" \
	}

static int open_control(void)
{
	int fd = open(CONTROL, O_RDWR | O_CLOEXEC);

	if (fd >= 0)
		return fd;
	if (errno == ENOENT || errno == ENODEV)
		return fail(
			-ENODEV,
			"the kernel module is not loaded; run 'sudo modprobe capstan', or 'sudo insmod build/capstan.ko'");
	if (errno == EACCES)
		return fail(
			-EPERM,
			"only root can start, load and stop drives; use sudo");
	return fail(-EIO, "%s: %s", CONTROL, strerror(errno));
}

static int open_source(const struct call *call, int first, struct cart *cart)
{
	bool read_only = call_has(call, "read-only");
	bool writable = call_has(call, "writable");
	struct source source = origin_of(call, first,
					 call->operand_count - first,
					 FILE_WRITE_IF_ALLOWED, "format");
	int ret;

	if (read_only && writable)
		call_reject(call, "give --read-only or --writable, not both");
	if (read_only || writable)
		source.access = writable ? FILE_WRITE : FILE_HOLD;
	ret = source_open(&source);
	if (ret)
		return ret;
	origin_warn(&source);
	*cart = source.file;
	if (source.container) {
		cart->cartridge.flags = CAPSTAN_CARTRIDGE_LOGICAL;
		snprintf(cart->cartridge.format, sizeof(cart->cartridge.format),
			 "%s", source.container->traits.name);
	} else if (!read_only && !cart->writable && !source.salvage) {
		say("%s: the cartridge is write-protected", source.path);
	}
	salvage_free(source.salvage);
	return 0;
}

static int load(int control, u32 drive, const struct cart *cart)
{
	struct capstan_load request = {
		.drive = drive,
		.fd = cart->fd,
		.offset = CART_HEADER_BYTES,
		.cartridge = cart->cartridge,
		.flaws = cart->flaws,
	};

	if (!ioctl(control, CAPSTAN_IOC_LOAD, &request))
		return 0;
	if (errno == EBUSY)
		return fail(
			-EBUSY,
			"a program has the drive's tape open; let it finish, or have it take the tape offline");
	if (errno == EPERM)
		return fail(
			-EPERM,
			"the drive's door is locked; 'mt unlock' or 'mt offline' frees it");
	return fail(-EIO, "cannot load the cartridge: %s", strerror(errno));
}

/* The capstand beside this program belongs to it; failing that, any. */
static void find_daemon(char *path, size_t size)
{
	char self[PATH_MAX] = "";

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) > 0) {
		snprintf(path, size, "%s/capstand", dirname(self));
		if (!access(path, X_OK))
			return;
	}
	snprintf(path, size, "capstand");
}

static int start_daemon(u32 drive, const char *log)
{
	char path[PATH_MAX + 16], number[16];
	char *argv[] = {
		"capstand",	      "--drive",   number, "--background",
		log ? "--log" : NULL, (char *)log, NULL
	};
	int status, ret;
	pid_t child;

	find_daemon(path, sizeof(path));
	snprintf(number, sizeof(number), "%u", drive);
	ret = posix_spawnp(&child, path, NULL, NULL, argv, environ);
	if (ret)
		return fail(-EIO, "cannot run %s: %s", path, strerror(ret));
	if (waitpid(child, &status, 0) != child || status)
		return fail(-EIO, "the drive's daemon did not start");
	return 0;
}

static int start_drive(const struct call *call, int control,
		       const struct cart *cart)
{
	struct capstan_drive_id id = { .flags = call_has(call, "paced") ?
							CAPSTAN_CREATE_PACED :
							0 };
	int ret;

	if (ioctl(control, CAPSTAN_IOC_CREATE, &id))
		return fail(-EIO, "cannot create a drive: %s",
			    errno == ENOSPC ? "every drive number is in use" :
					      strerror(errno));
	ret = (cart ? load(control, id.drive, cart) : 0) ?:
		      start_daemon(id.drive, call_text(call, "log"));
	if (!ret) {
		printf("/dev/ncst%u\n", id.drive);
		return 0;
	}
	id.flags = CAPSTAN_REMOVE_FORCE;
	ioctl(control, CAPSTAN_IOC_REMOVE, &id);
	return ret;
}

static int run_attach(const struct call *call)
{
	const char *path = call->operand_count ? call->operands[0] : NULL;
	struct cart cart = { .fd = -1 };
	int control, ret;

	if (!path != call_has(call, "empty"))
		call_reject(call, "it needs either SOURCE or --empty");
	ret = path ? open_source(call, 0, &cart) : 0;
	if (ret)
		return complain(path, ret);
	control = open_control();
	ret = control < 0 ? control :
			    start_drive(call, control, path ? &cart : NULL);
	if (control >= 0)
		close(control);
	cart_close(&cart);
	return ret ? complain(path ?: CONTROL, ret) : EXIT_INTACT;
}

const struct command attach_command = {
	.name = "attach",
	.operands = "SOURCE...",
	.most_operands = ANY_NUMBER,
	.summary = "Start a drive with a cartridge in it (needs root)",
	.details = "When the drive is ready, this prints its non-rewinding node, /dev/ncstN.\n"
		   "/dev/cstN is the same drive, and rewinds when it is closed.",
	.options = {
		ACCESS_OPTIONS,
		SOURCE_OPTIONS("format"),
		{ "paced", NULL, "move the tape at the drive's real speed" },
		{ "empty", NULL, "start with no cartridge" },
		{ "log", "FILE", "for the daemon, in place of the system's log" },
	},
	.run = run_attach,
};

static int run_load(const struct call *call)
{
	const char *node = call->operands[0];
	const char *path = call->operands[1];
	int drive = node_drive_number(node);
	struct cart cart;
	int control, ret;

	if (drive < 0)
		return complain(node, drive);
	ret = open_source(call, 1, &cart);
	if (ret)
		return complain(path, ret);
	control = open_control();
	ret = control < 0 ? control : load(control, drive, &cart);
	if (control >= 0)
		close(control);
	cart_close(&cart);
	return ret ? complain(node, ret) : EXIT_INTACT;
}

const struct command load_command = {
	.name = "load",
	.operands = "NODE SOURCE...",
	.least_operands = 2,
	.most_operands = ANY_NUMBER,
	.summary = "Change the cartridge in a drive (needs root)",
	.options = { ACCESS_OPTIONS, SOURCE_OPTIONS("format") },
	.run = run_load,
};

static int run_detach(const struct call *call)
{
	const char *node = call->operands[0];
	int drive = node_drive_number(node);
	struct capstan_drive_id id = { drive, call_has(call, "force") ?
						      CAPSTAN_REMOVE_FORCE :
						      0 };
	int control = drive < 0 ? drive : open_control();
	int ret = 0;

	if (control < 0)
		return complain(node, control);
	if (ioctl(control, CAPSTAN_IOC_REMOVE, &id))
		ret = errno == EBUSY ?
			      fail(-EBUSY,
				   "a program has the drive open; let it finish, or cut it off with --force") :
			      fail(-EIO, "cannot remove the drive: %s",
				   strerror(errno));
	close(control);
	return ret ? complain(node, ret) : EXIT_INTACT;
}

const struct command detach_command = {
	.name = "detach",
	.operands = "NODE",
	.least_operands = 1,
	.most_operands = 1,
	.summary = "Stop a drive and release its cartridge (needs root)",
	.options = { { "force", NULL,
		       "even if a program has it open; that one gets EIO" } },
	.run = run_detach,
};
