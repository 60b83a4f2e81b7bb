// SPDX-License-Identifier: GPL-2.0
/* sigrok sessions: a ZIP archive of metadata and numbered pieces of samples. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zip.h>

#include "base/bytes.h"
#include "base/error.h"
#include "capture/capture.h"
#include "capture/text.h"

#define METADATA_BYTES 16384
#define LARGEST_UNIT   64
#define PIECE_BYTES    65536

/* Just over what deflate, which sigrok uses, can reach. */
#define MOST_RATIO 1100

struct session {
	zip_t *zip;
	u32 unit;	/* bytes in a logic sample */
	char logic[64]; /* the start of those pieces' names */
	double seconds; /* a sample lasts */
	u64 samples;
	u64 allowance; /* bytes that the archive may yet expand to */
	size_t held;   /* bytes of a sample that a piece has left over */
	u8 bytes[PIECE_BYTES];
};

static bool recognise(const u8 *head, size_t size)
{
	return size >= 4 && !memcmp(head, "PK\3\4", 4);
}

static double parse_rate(const char *text)
{
	double rate;

	text = text_parse_number(text, &rate);
	if (!text)
		return 0;
	text += strspn(text, " ");
	return rate * (*text == 'k' ? 1e3 :
		       *text == 'M' ? 1e6 :
		       *text == 'G' ? 1e9 :
				      1);
}

/* N of a key such as probeN, or 0. */
static u32 number_in(const char *key, const char *prefix)
{
	return strncmp(key, prefix, strlen(prefix)) ?
		       0 :
		       min(strtoull(key + strlen(prefix), NULL, 10),
			   UINT16_MAX);
}

static void take_setting(struct session *s, struct capture *c, char *line,
			 bool list)
{
	char *value = strchr(line, '=');
	u32 probe = number_in(line, "probe"),
	    analog = number_in(line, "analog");

	if (!value)
		return;
	value += 1 + strspn(value + 1, " ");
	if (!strncmp(line, "samplerate", strlen("samplerate")))
		c->sample_rate = parse_rate(value);
	if (!strncmp(line, "unitsize", strlen("unitsize")))
		s->unit = number_in(value, "");
	if (!strncmp(line, "capturefile", strlen("capturefile")))
		snprintf(s->logic, sizeof(s->logic), "%s", value);
	if (list && (probe || analog))
		capture_add_channel(c, value, strlen(value), analog,
				    analog ?: probe - 1);
}

static int read_metadata(struct session *s, struct capture *c, bool list)
{
	zip_file_t *file = zip_fopen(s->zip, "metadata", 0);
	char text[METADATA_BYTES + 1], *rest = text, *line;
	zip_int64_t size = file ? zip_fread(file, text, METADATA_BYTES) : -1;

	if (file)
		zip_fclose(file);
	if (size < 0)
		return fail(
			-EMEDIUMTYPE,
			"a ZIP archive, but no sigrok session; a Saleae .sal file must first be exported as binary or CSV");
	text[size] = '\0';
	while ((line = strtok_r(rest, "\r\n", &rest)))
		take_setting(s, c, line, list);
	s->seconds = c->sample_rate > 0 ? 1 / c->sample_rate : 1;
	return 0;
}

static int open_session(struct capture *c, bool list, struct session **session)
{
	struct session *s = *session = calloc(1, sizeof(*s));
	zip_error_t error;
	int fd, code, ret;

	if (!s)
		return fail_no_memory();
	s->allowance = c->size * MOST_RATIO;
	fd = dup(c->fd);
	s->zip = zip_fdopen(fd, 0, &code);
	if (s->zip)
		return read_metadata(s, c, list);
	close(fd);
	zip_error_init_with_code(&error, code);
	ret = fail(
		-EMEDIUMTYPE,
		"the ZIP archive cannot be read, as when it is truncated: %s",
		zip_error_strerror(&error));
	zip_error_fini(&error);
	return ret;
}

static void close_session(struct session *s)
{
	if (s && s->zip)
		zip_discard(s->zip);
	free(s);
}

static int describe(struct capture *c)
{
	struct session *s;
	int ret = open_session(c, true, &s);

	close_session(s);
	return ret;
}

/* Returns the bytes that were used. */
static size_t take_bytes(struct session *s, size_t size,
			 const struct capture_channel *channel,
			 struct feed *feed)
{
	size_t unit = channel->analog ? sizeof(float) : s->unit;
	size_t count = size / unit;

	for (size_t i = 0; channel->analog && i < count; i++) {
		float value;

		memcpy(&value, s->bytes + i * unit, sizeof(value));
		feed_sample(feed, value);
	}
	for (size_t i = 0; !channel->analog && i < count; i++)
		feed_level(feed, (double)(s64)(s->samples + i) * s->seconds,
			   s->bytes[i * unit + channel->index / 8] >>
					   channel->index % 8 &
				   1);
	s->samples += count;
	return count * unit;
}

/* Returns 1 if there is no such piece. */
static int play_piece(struct session *s, const char *name,
		      const struct capture_channel *channel, struct feed *feed)
{
	zip_file_t *file;
	zip_int64_t got = 0;
	zip_stat_t about;
	int ret = 0;

	if (zip_stat(s->zip, name, 0, &about))
		return 1;
	if (about.size > s->allowance)
		return fail(
			-EMEDIUMTYPE,
			"the session expands over %u times, which no capture does",
			MOST_RATIO);
	s->allowance -= about.size;
	file = zip_fopen(s->zip, name, 0);
	if (!file)
		return fail(-EMEDIUMTYPE,
			    "a piece of the session cannot be opened: %s",
			    zip_strerror(s->zip));
	while (!feed->error && (got = zip_fread(file, s->bytes + s->held,
						PIECE_BYTES - s->held)) > 0) {
		size_t used = take_bytes(s, s->held + got, channel, feed);

		if ((u64)got > about.size)
			feed->error = fail(
				-EMEDIUMTYPE,
				"a piece of the session is longer than it says");
		about.size -= got;
		s->held += got - used;
		memmove(s->bytes, s->bytes + used, s->held);
	}
	if (got < 0)
		ret = fail(-EMEDIUMTYPE,
			   "a piece of the session is corrupt: %s",
			   zip_file_strerror(file));
	zip_fclose(file);
	feed->bytes_read += about.comp_size;
	return feed->error ?: ret;
}

static int play_pieces(struct session *s, const struct capture_channel *channel,
		       struct feed *feed)
{
	char name[96];
	int ret;

	if (!channel->analog &&
	    (s->unit > LARGEST_UNIT || channel->index >= 8 * s->unit))
		return fail(
			-EMEDIUMTYPE,
			"the session's unitsize, %u, does not fit its probes",
			s->unit);
	ret = channel->analog ? 1 : play_piece(s, s->logic, channel, feed);
	if (ret <= 0)
		return ret;
	ret = 0;
	for (u32 n = 1; !ret; n++) {
		if (channel->analog)
			snprintf(name, sizeof(name), "analog-1-%u-%u",
				 channel->index, n);
		else
			snprintf(name, sizeof(name), "%s-%u", s->logic, n);
		ret = play_piece(s, name, channel, feed);
	}
	return ret < 0 ? ret : 0;
}

static int play(struct capture *c, const struct capture_channel *channel,
		struct feed *feed)
{
	struct session *s;
	int ret = open_session(c, false, &s) ?: play_pieces(s, channel, feed);

	close_session(s);
	return ret;
}

const struct capture_kind sigrok_kind = { "sigrok", recognise, describe, play };
