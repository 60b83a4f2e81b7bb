// SPDX-License-Identifier: GPL-2.0
/* capstan status, capstan drives: what sysfs shows. Neither opens a drive. */
#include <linux/mtio.h>
#include <string.h>

#include "json.h"
#include "node.h"

#define ALL UINT32_MAX

static const char *const numbers[] = { "daemon",  "partition", "file",
				       "block",	  "address",   "block_size",
				       "density", "options" };

static const char *const counters[] = { "blocks_read",	    "blocks_written",
					"rewrites",	    "read_retries",
					"blocks_corrected", "blocks_lost",
					"underruns",	    "overruns" };

static const char *const history[] = { "log_loads", "log_groups_written",
				       "log_groups_read", "log_write_failures",
				       "log_read_failures" };

static const struct {
	const char *name;
	u32 bit;
} flags[] = {
	{ "ONLINE", GMT_ONLINE(ALL) },	 { "DR_OPEN", GMT_DR_OPEN(ALL) },
	{ "WR_PROT", GMT_WR_PROT(ALL) }, { "BOT", GMT_BOT(ALL) },
	{ "EOF", GMT_EOF(ALL) },	 { "SM", GMT_SM(ALL) },
	{ "EOT", GMT_EOT(ALL) },	 { "EOD", GMT_EOD(ALL) },
};

static const char *format_of(struct udev_device *drive)
{
	return udev_device_get_sysattr_value(drive, "format") ?: "";
}

static const char *state_of(struct udev_device *drive)
{
	if (!node_attribute(drive, "daemon"))
		return "no daemon";
	if (!*format_of(drive))
		return "empty";
	return GMT_ONLINE(node_attribute(drive, "flags")) ? "ready" : "offline";
}

static json_t *to_json(struct udev_device *drive)
{
	json_t *set = json_array();
	json_t *status = json_pack("{ss+ ss ss* so}", "node", "/dev/ncst",
				   udev_device_get_sysnum(drive), "state",
				   state_of(drive), "format",
				   *format_of(drive) ? format_of(drive) : NULL,
				   "flags", set);

	for (size_t i = 0; status && i < ARRAY_SIZE(flags); i++)
		if (node_attribute(drive, "flags") & flags[i].bit)
			json_array_append_new(set, json_string(flags[i].name));
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		json_object_set_new(status, numbers[i],
				    json_integer(
					    node_attribute(drive, numbers[i])));
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		json_object_set_new(status, counters[i],
				    json_integer(node_attribute(drive,
								counters[i])));
	for (size_t i = 0;
	     node_attribute(drive, history[0]) && i < ARRAY_SIZE(history); i++)
		json_object_set_new(status, history[i],
				    json_integer(
					    node_attribute(drive, history[i])));
	return status;
}

static void print_status(struct udev_device *drive)
{
	const char *number = udev_device_get_sysnum(drive);

	printf("/dev/ncst%s: %s\n", number, state_of(drive));
	if (!node_attribute(drive, "daemon")) {
		printf("'capstand --drive %s --background' takes the drive over.\n",
		       number);
		return;
	}
	if (!*format_of(drive))
		return;
	printf("%-18s %s (density %#04llx)\n", "format", format_of(drive),
	       node_attribute(drive, "density"));
	printf("%-18s partition %lld, file %lld, block %lld, address %lld\n",
	       "position", node_attribute(drive, "partition"),
	       node_attribute(drive, "file"), node_attribute(drive, "block"),
	       node_attribute(drive, "address"));
	printf("%-18s", "flags");
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		if (node_attribute(drive, "flags") & flags[i].bit)
			printf(" %s", flags[i].name);
	printf("\n%-18s %lld\n", "block_size",
	       node_attribute(drive, "block_size"));
	printf("%-18s %#llx\n", "options", node_attribute(drive, "options"));
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++)
		printf("%-18s %lld\n", counters[i],
		       node_attribute(drive, counters[i]));
	for (size_t i = 0;
	     node_attribute(drive, history[0]) && i < ARRAY_SIZE(history); i++)
		printf("%-18s %lld\n", history[i],
		       node_attribute(drive, history[i]));
}

static int run_status(const struct call *call)
{
	struct udev *udev = udev_new();
	struct udev_device *drive;
	int status = EXIT_INTACT;
	int ret = udev ? node_find_drive(udev, call->operands[0], &drive) :
			 fail_no_memory();

	if (ret) {
		udev_unref(udev);
		return complain(call->operands[0], ret);
	}
	if (call_has(call, "json"))
		status = print_json(to_json(drive));
	else
		print_status(drive);
	udev_device_unref(drive);
	udev_unref(udev);
	return status;
}

const struct command status_command = {
	.name = "status",
	.operands = "NODE",
	.least_operands = 1,
	.most_operands = 1,
	.summary = "Show a drive's position and error counts",
	.details =
		"This works while another program uses the drive. A position of -1 is unknown.\n"
		"The counts start when the cartridge is loaded.",
	.options = { { "json", NULL, "print JSON" } },
	.run = run_status,
};

/* Adds to @list, or prints a line if it is NULL. Returns how many there are. */
static int list_drives(struct udev *udev, json_t *list)
{
	struct udev_enumerate *found = udev_enumerate_new(udev);
	struct udev_list_entry *entry;
	int count = 0;

	if (!found ||
	    udev_enumerate_add_match_subsystem(found, "capstan") < 0 ||
	    udev_enumerate_add_match_sysname(found, "capstan*") < 0 ||
	    udev_enumerate_scan_devices(found) < 0) {
		udev_enumerate_unref(found);
		return fail(-EIO, "cannot list devices");
	}
	udev_list_entry_foreach(entry, udev_enumerate_get_list_entry(found)) {
		struct udev_device *drive = udev_device_new_from_syspath(
			udev, udev_list_entry_get_name(entry));

		/* It may have been detached since the scan. */
		if (!drive)
			continue;
		if (list)
			json_array_append_new(list, to_json(drive));
		else
			printf("/dev/ncst%-3s %-8s %s\n",
			       udev_device_get_sysnum(drive),
			       *format_of(drive) ? format_of(drive) : "-",
			       state_of(drive));
		udev_device_unref(drive);
		count++;
	}
	udev_enumerate_unref(found);
	return count;
}

static int run_drives(const struct call *call)
{
	bool json = call_has(call, "json");
	json_t *list = json ? json_array() : NULL;
	struct udev *udev = udev_new();
	int count = udev && (list || !json) ? list_drives(udev, list) :
					      fail_no_memory();

	udev_unref(udev);
	if (count < 0) {
		json_decref(list);
		return complain("/sys", count);
	}
	if (json)
		return print_json(list);
	if (!count)
		say("there are no drives; 'capstan attach' starts one");
	return EXIT_INTACT;
}

const struct command drives_command = {
	.name = "drives",
	.operands = "",
	.summary = "List the drives",
	.options = { { "json", NULL, "print JSON, with each drive's status" } },
	.run = run_drives,
};
