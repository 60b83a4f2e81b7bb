// SPDX-License-Identifier: GPL-2.0
#include <linux/ktime.h>

#include "drive.h"

u64 capstan_stats_begin(struct capstan_stats *stats)
{
	atomic64_inc(&stats->in_flight);
	return ktime_get_ns();
}

void capstan_stats_end(struct capstan_stats *stats, u32 op, u64 began)
{
	u64 ns = ktime_get_ns() - began;

	atomic64_add(ns, &stats->ns);
	if (op == CAPSTAN_OP_READ)
		atomic64_add(ns, &stats->read.ns);
	else if (op == CAPSTAN_OP_WRITE)
		atomic64_add(ns, &stats->write.ns);
	else
		atomic64_inc(&stats->other_calls);
	atomic64_dec(&stats->in_flight);
}

static struct capstan_stats *stats_of(struct device *dev)
{
	struct capstan_drive *drive = dev_get_drvdata(dev);

	return &drive->stats;
}

#define STATS_ATTR(name, member)                                             \
	static ssize_t name##_show(struct device *dev,                       \
				   struct device_attribute *attr, char *buf) \
	{                                                                    \
		return sysfs_emit(buf, "%lld\n",                             \
				  atomic64_read(&stats_of(dev)->member));    \
	}                                                                    \
	static DEVICE_ATTR_RO(name)

STATS_ATTR(read_cnt, read.calls);
STATS_ATTR(read_byte_cnt, read.bytes);
STATS_ATTR(read_ns, read.ns);
STATS_ATTR(write_cnt, write.calls);
STATS_ATTR(write_byte_cnt, write.bytes);
STATS_ATTR(write_ns, write.ns);
STATS_ATTR(other_cnt, other_calls);
STATS_ATTR(resid_cnt, short_calls);
STATS_ATTR(io_ns, ns);
STATS_ATTR(in_flight, in_flight);

static struct attribute *stats_attrs[] = {
	&dev_attr_read_cnt.attr,
	&dev_attr_read_byte_cnt.attr,
	&dev_attr_read_ns.attr,
	&dev_attr_write_cnt.attr,
	&dev_attr_write_byte_cnt.attr,
	&dev_attr_write_ns.attr,
	&dev_attr_other_cnt.attr,
	&dev_attr_resid_cnt.attr,
	&dev_attr_io_ns.attr,
	&dev_attr_in_flight.attr,
	NULL,
};

const struct attribute_group capstan_stats_group = {
	.name = "stats",
	.attrs = stats_attrs,
};
