// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/error.h"
#include "scsi/chart.h"

/* How many landmarks lie wholly short of @goal. */
static size_t count_before(const struct chart *chart, const struct place *goal)
{
	size_t low = 0, high = chart->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (place_leads_to(&chart->marks[middle].behind, goal))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static size_t count_before_address(const struct chart *chart, u64 address)
{
	return count_before(chart,
			    &(struct place){ address, NO_LIMIT, NO_LIMIT });
}

struct place chart_find(const struct chart *chart, const struct place *goal)
{
	size_t n = count_before(chart, goal);
	struct place place = n ? chart->marks[n - 1].behind : (struct place){};

	if (place_reaches(&place, goal))
		return place;
	if (n < chart->count && chart->marks[n].behind.address <= goal->address)
		return chart->marks[n].behind;
	place.address = min(goal->address, chart->frontier.address);
	return place;
}

const struct landmark *chart_next(const struct chart *chart, u64 address)
{
	size_t n = count_before_address(chart, address);

	return n < chart->count ? &chart->marks[n] : NULL;
}

void chart_forget(struct chart *chart, u64 address)
{
	chart->frontier = chart_place(chart, address);
	chart->count = count_before_address(chart, address);
}

int chart_note(struct chart *chart, u64 address, enum object_kind kind)
{
	if (address < chart->frontier.address &&
	    chart_kind(chart, address) == kind)
		return 0;
	chart_forget(chart, address);
	if (chart->count == chart->room) {
		size_t room = max(2 * chart->room, 64);
		struct landmark *marks = reallocarray(chart->marks, room,
						      sizeof(*marks));

		if (!marks)
			return fail_no_memory();
		chart->marks = marks;
		chart->room = room;
	}
	chart->frontier.address = address;
	place_pass(&chart->frontier, kind);
	if (kind != OBJECT_RECORD)
		chart->marks[chart->count++] =
			(struct landmark){ kind, chart->frontier };
	return 0;
}
