// SPDX-License-Identifier: GPL-2.0
#include "capture/feed.h"

int feed_flush(struct feed *feed)
{
	if (!feed->error && feed->edge_count)
		feed->error = feed->take_edges(feed, feed->edges,
					       feed->edge_count);
	if (!feed->error && feed->sample_count)
		feed->error = feed->take_samples(feed, feed->samples,
						 feed->sample_count);
	feed->edge_count = 0;
	feed->sample_count = 0;
	return feed->error;
}
