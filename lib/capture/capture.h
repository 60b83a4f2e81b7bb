/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Files that hold a drive's read signal, as logic analysers and digitisers save
 * it.
 */
#ifndef CAPSTAN_CAPTURE_CAPTURE_H
#define CAPSTAN_CAPTURE_CAPTURE_H

#include "capture/feed.h"

#define CAPTURE_MAX_CHANNELS 64
#define CAPTURE_NAME_BYTES   48

/* What ->recognise() may look at. */
#define CAPTURE_HEAD_BYTES 4096

struct capture_channel {
	char name[CAPTURE_NAME_BYTES];
	bool analog;
	u32 index; /* the kind's own */
};

/**
 * struct capture - an open file
 * @kind: its layout
 * @fd: the file
 * @size: in bytes
 * @sample_rate: of analog channels; 0 if the file does not say
 * @truncated: playing found that the file stops short
 * @channel_count: how many
 * @channels: those that can be played
 */
struct capture {
	const struct capture_kind *kind;
	int fd;
	u64 size;
	double sample_rate;
	bool truncated;
	u32 channel_count;
	struct capture_channel channels[CAPTURE_MAX_CHANNELS];
};

/**
 * struct capture_kind - one layout
 * @name: for people
 * @recognise: by the first bytes, which have a zero behind them. May be NULL.
 * @describe: list the channels
 * @play: give one channel's whole signal to @feed
 */
struct capture_kind {
	const char *name;
	bool (*recognise)(const u8 *head, size_t size);
	int (*describe)(struct capture *c);
	int (*play)(struct capture *c, const struct capture_channel *channel,
		    struct feed *feed);
};

extern const struct capture_kind saleae_kind, csv_kind, vcd_kind, sigrok_kind,
	wav_kind, float_kind;

/*
 * Raw floats have no signature, so they take @raw or a name that ends in .f32
 * or .raw. NULL if it is no capture.
 */
const struct capture_kind *capture_identify(int fd, const char *path, bool raw);

int capture_open(struct capture *c, const char *path, bool raw);
void capture_close(struct capture *c);

/*
 * For the kinds. Channels past the limit are left out; the name is made
 * printable.
 */
void capture_add_channel(struct capture *c, const char *name, size_t length,
			 bool analog, u32 index);

/* Give @count little-endian floats from @offset, or as many as there are. */
int capture_play_floats(struct capture *c, u64 offset, u64 count,
			struct feed *feed);

#endif
