// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/error.h"
#include "base/file.h"
#include "base/io.h"
#include "capture/capture.h"

static const struct capture_kind *const kinds[] = { &saleae_kind, &sigrok_kind,
						    &wav_kind, &vcd_kind,
						    &csv_kind };

const struct capture_kind *capture_identify(int fd, const char *path, bool raw)
{
	u8 head[CAPTURE_HEAD_BYTES + 1] = {};
	ssize_t size = pread_fully(fd, head, CAPTURE_HEAD_BYTES, 0);

	for (size_t i = 0; size > 0 && i < ARRAY_SIZE(kinds); i++)
		if (kinds[i]->recognise(head, size))
			return kinds[i];
	return raw || path_has_extension(path, ".f32") ||
			       path_has_extension(path, ".raw") ?
		       &float_kind :
		       NULL;
}

int capture_open(struct capture *c, const char *path, bool raw)
{
	int ret;

	*c = (struct capture){ .fd = file_open(path, O_RDONLY) };
	if (c->fd < 0)
		return c->fd;
	c->size = lseek(c->fd, 0, SEEK_END);
	c->kind = capture_identify(c->fd, path, raw);
	if (!c->kind)
		ret = fail(
			-EMEDIUMTYPE,
			"not a capture, and only captures can be given several at once");
	else
		ret = c->kind->describe(c);
	if (!ret && !c->channel_count)
		ret = fail(-EMEDIUMTYPE, "the %s file has no channel",
			   c->kind->name);
	if (ret)
		capture_close(c);
	return ret;
}

void capture_close(struct capture *c)
{
	close(c->fd);
	c->fd = -1;
}

void capture_add_channel(struct capture *c, const char *name, size_t length,
			 bool analog, u32 index)
{
	struct capture_channel *channel = &c->channels[c->channel_count];

	if (c->channel_count == CAPTURE_MAX_CHANNELS)
		return;
	c->channel_count++;
	*channel = (struct capture_channel){ .analog = analog, .index = index };
	for (size_t i = 0; i < min(length, CAPTURE_NAME_BYTES - 1); i++)
		channel->name[i] = name[i] >= ' ' && name[i] <= '~' ? name[i] :
								      '?';
}

int capture_play_floats(struct capture *c, u64 offset, u64 count,
			struct feed *feed)
{
	while (count) {
		size_t wanted = min(count, FEED_ROOM);
		int ret = feed_flush(feed);
		ssize_t got;

		if (ret)
			return ret;
		got = pread_fully(c->fd, feed->samples, wanted * sizeof(float),
				  offset);
		if (got < 0)
			return disk_failed(got);
		feed->sample_count = got / sizeof(float);
		feed->bytes_read = offset += got;
		count -= wanted;
		c->truncated |= feed->sample_count < wanted;
		if (c->truncated)
			break;
	}
	return 0;
}

static int describe_floats(struct capture *c)
{
	capture_add_channel(c, "0", 1, true, 0);
	return 0;
}

static int play_floats(struct capture *c, const struct capture_channel *channel,
		       struct feed *feed)
{
	return capture_play_floats(c, 0, DIV_ROUND_UP(c->size, sizeof(float)),
				   feed);
}

const struct capture_kind float_kind = { "raw float32", NULL, describe_floats,
					 play_floats };
