// SPDX-License-Identifier: GPL-2.0
/* The System Area and its log (14.4, 15.1.2.2). */
#include "format/dds/partition.h"

int dds_read_system_area(struct transport *t, u32 first,
			 struct dds_label *label)
{
	int any = 0;

	/* Tolerance Band 1 lets the log lie five frames either way. */
	for (u32 frame = first + DDS_LOG_START - 5;
	     frame < first + DDS_LOG_END + 5; frame++) {
		struct dds_label seen;
		int found = dds_glance(t, frame, &seen);

		if (found < 0)
			return found;
		if (!found || dds_area_of(&seen) != DDS_SYSTEM)
			continue;
		*label = seen;
		any = 1;
		if (seen.has_log)
			break;
	}
	return any;
}

/* Partition 1's log is that of the whole tape. */
void dds_show_log(struct dds_partition *p)
{
	const struct dds_log *log = &p->log;

	if (!p->partitioned || !p->extent.area_bit)
		p->whole->volume.history =
			(struct tape_history){ p->initialized,
					       log->loads,
					       log->written.total,
					       log->read.total,
					       log->write_failures.total,
					       log->read_failures.total };
}

static void add(struct dds_tally *tally, u32 count)
{
	tally->last = count;
	tally->total = min((u64)tally->total + count, UINT32_MAX);
}

/* One motion records the preamble, the log and the postamble (note 12). */
static int record_log(struct dds_partition *p, const struct dds_log *news)
{
	struct dds_recorder *rec = &p->writer.recorder;
	struct dds_point was = rec->at;
	int ret;

	add(&p->log.written, news->written.last);
	add(&p->log.read, news->read.last);
	add(&p->log.write_failures, news->write_failures.last);
	add(&p->log.read_failures, news->read_failures.last);
	p->log.loads += !p->loaded && (!p->partitioned || !p->extent.area_bit);
	p->loaded = true;
	dds_show_log(p);

	ret = dds_recorder_begin(rec, (struct dds_point){ p->extent.first + DDS_SYSTEM_AREA, DDS_SYSTEM_AREA + 1 }, false) ?:
		      dds_record_lead(rec, DDS_SYSTEM_END, &p->log);
	return dds_recorder_begin(rec, was, false) ?: ret;
}

int dds_update_log(struct dds_partition *p)
{
	struct dds_group_reader *groups = &p->reader.groups;
	struct dds_log news = { { p->writer.groups_written },
				{ groups->groups_read },
				{ p->writer.recorder.failures },
				{ groups->read_failures } };
	struct volume *first = p->whole->parts[1];
	int ret = record_log(p, &news);

	p->writer.groups_written = p->writer.recorder.failures = 0;
	groups->groups_read = groups->read_failures = 0;
	return ret || !first || first == &p->volume ?
		       ret :
		       record_log(to_dds_partition(first), &news);
}
