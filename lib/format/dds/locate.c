// SPDX-License-Identifier: GPL-2.0
/* Finds places by the counts in the Sub Data, decoding no group on the way. */
#include "format/dds/partition.h"

/* Nearer than this, in objects, reading on is quicker than searching. */
#define NEAR 8

/* Frames within which a record of 1 MiB ends. */
#define GRAIN 256

static struct dds_partition *searcher(struct search *s)
{
	return container_of(s, struct dds_partition, search);
}

/*
 * A group in which an object ends has the start of the next, or is before it.
 */
static int sample(struct search *s, spot_t *from, spot_t to,
		  const struct place *goal)
{
	struct dds_label before = {}, label;

	for (u32 frame = dds_frame_at(*from); frame < dds_frame_at(to);
	     frame++) {
		int found = dds_glance(s->route->transport, frame, &label);

		if (found < 0)
			return found;
		if (!found)
			continue;
		if (dds_area_of(&label) == DDS_EOD ||
		    (dds_area_of(&label) == DDS_DATA &&
		     !place_leads_to(&label.after, goal)))
			return 0;
		if (dds_area_of(&label) != DDS_DATA)
			continue;
		if (before.area && label.group == before.group + 1 &&
		    label.after.address > before.after.address) {
			searcher(s)->best = (struct dds_landmark){
				{ frame, label.afn }, label.group, label.after
			};
			*from = dds_spot(frame);
			return 1;
		}
		before = label;
	}
	return 0;
}

static int glance(struct search *s, spot_t spot)
{
	struct dds_label label;
	int found = dds_glance(s->route->transport, dds_frame_at(spot), &label);

	return found < 0 ? found : !found || dds_area_of(&label) == DDS_EOD;
}

/* Damage that hides this many labels is left to the reader to judge. */
static int crosses(struct search *s, spot_t from, spot_t to)
{
	u32 unread = 0;

	for (u32 frame = dds_frame_at(from);
	     frame < searcher(s)->extent.end && unread < DDS_BLANK_IS_END;
	     frame++) {
		struct dds_label label;
		int found = dds_glance(s->route->transport, frame, &label);

		if (found < 0 || (found && dds_area_of(&label) == DDS_EOD))
			return found < 0 ? found : 0;
		if (found && frame >= dds_frame_at(to))
			return 1;
		unread = found ? 0 : unread + 1;
	}
	return 0;
}

void dds_search_init(struct dds_partition *p)
{
	static const struct search_ops ops = { sample, glance, crosses };

	p->search = (struct search){
		&ops, &p->extent.route, dds_spot(DDS_BLANK_IS_END - 1),
		dds_spot(GRAIN), dds_spot(p->extent.first + DDS_SYSTEM_END)
	};
}

int dds_read_next(struct dds_partition *p, struct object *object)
{
	int ret = dds_reader_next(&p->reader, object);

	p->reading = !ret;
	search_note(&p->search, dds_spot(p->reader.groups.next.frame));
	return ret;
}

/*
 * The search leaves up to a grain or two, which the Sub Data can cover as well.
 */
static int search_for(struct dds_partition *p, spot_t from,
		      const struct place *goal)
{
	spot_t limit = dds_spot(dds_group_limit(&p->reader.groups));
	int ret = search_run(&p->search, from, limit, goal);

	from = max(from, dds_spot(p->best.point.frame));
	if (ret)
		return ret;
	do
		ret = sample(&p->search, &from, min(limit, p->search.sure),
			     goal);
	while (ret > 0);
	return ret;
}

static int approach(struct dds_partition *p, const struct place *goal)
{
	const struct dds_landmark start = { { p->extent.first + DDS_SYSTEM_END,
					      DDS_SYSTEM_END + 1 } };
	struct dds_reader *r = &p->reader;
	bool onward = p->reading && place_leads_to(&r->at, goal);
	int ret;

	/* The goal may be in the group that is in memory. */
	if (onward && (goal->address - r->at.address < NEAR ||
		       r->groups.ended || r->groups.saved_used ||
		       (r->git.group && !place_leads_to(&r->git.after, goal))))
		return 0;
	p->best = start;
	ret = goal->address ?
		      search_for(p,
				 dds_spot(onward ? r->groups.next.frame :
						   start.point.frame),
				 goal) :
		      0;
	if (!ret && (!onward || p->best.group))
		dds_reader_seek(r, &p->best);
	p->reading = !ret;
	return ret;
}

int dds_locate(struct dds_partition *p, const struct place *goal)
{
	struct object object = {};
	int ret = approach(p, goal);

	while (!ret && !place_reaches(&p->reader.at, goal))
		ret = dds_read_next(p, &object) ?: object.kind == OBJECT_END;
	return ret;
}

/* Returns 1 with the first frame of a group from @frame on, and its label. */
static int find_old_group(struct dds_partition *p, u32 *frame,
			  struct dds_label *label)
{
	for (;; ++*frame) {
		spot_t spot = dds_spot(*frame);
		int ret = route_skip_blank(&p->extent.route, &spot);

		if (ret <= 0)
			return ret;
		*frame = dds_frame_at(spot);
		ret = dds_glance(p->extent.route.transport, *frame, label);
		if (ret < 0 || (ret && dds_area_of(label) == DDS_DATA &&
				label->group && label->logical_id == 1))
			return ret;
	}
}

int dds_find_remnant(struct volume *v, struct place *at,
		     struct remnant *remnant)
{
	struct dds_partition *p = to_dds_partition(v);
	struct dds_reader *r = &p->reader;
	u32 frame = r->groups.reached;
	struct dds_label label;
	int ret;

	p->writer.saved.count = 0;
	do {
		ret = find_old_group(p, &frame, &label);
		if (ret <= 0)
			return ret;
		dds_reader_seek(r,
				&(struct dds_landmark){ { frame++, label.afn },
							label.group });
		r->joining = false;
		ret = dds_reader_enter(r);
	} while (ret > 0);
	if (ret)
		return ret;
	*at = r->at = r->catch_up = dds_place_before(&r->git);
	*remnant = (struct remnant){ 0, label.afn };
	p->reading = true;
	return 1;
}
