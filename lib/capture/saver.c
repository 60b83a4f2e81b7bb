// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <sndfile.h>
#include <unistd.h>
#include <zip.h>

#include "base/bytes.h"
#include "base/error.h"
#include "base/file.h"
#include "base/io.h"
#include "capture/saver.h"

static void put_floats(struct saver *s, const float *values, size_t count)
{
	fwrite(values, sizeof(*values), count, s->file);
}

static void put_word(struct saver *s, size_t size, u64 value)
{
	u8 bytes[8];

	put_le(bytes, size, value);
	fwrite(bytes, 1, size, s->file);
}

static void put_double(struct saver *s, double value)
{
	fwrite_unlocked(&value, sizeof(value), 1, s->file);
}

/* Version 0. It is written again at the end, with the count. */
static bool put_saleae_header(struct saver *s)
{
	if (fseek(s->file, 0, SEEK_SET))
		return false;
	fputs("<SALEAE>", s->file);
	put_word(s, 4, 0);
	put_word(s, 4, s->analog);
	if (s->analog) {
		put_double(s, 0);
		put_word(s, 8, llrint(s->sample_rate));
		put_word(s, 8, 1);
	} else {
		put_word(s, 4, 1);
		put_double(s, 0);
		put_double(s, s->feed.now);
	}
	put_word(s, 8, s->count);
	return true;
}

static void put_csv_edge(struct saver *s, double time)
{
	fprintf(s->file, "%.12f,%d\n", time, s->level);
}

static bool begin_csv(struct saver *s)
{
	fputs("Time [s],Channel 0\n", s->file);
	if (!s->analog)
		put_csv_edge(s, 0);
	return true;
}

static void put_csv_samples(struct saver *s, const float *values, size_t count)
{
	for (size_t i = 0; i < count; i++)
		fprintf(s->file, "%.12f,%.4f\n",
			(double)(s->count + i) / s->sample_rate, values[i]);
}

static bool begin_vcd(struct saver *s)
{
	fprintf(s->file,
		"$version Capstan $end\n$timescale 1 ps $end\n$scope module tape $end\n$var %s ! read $end\n$upscope $end\n$enddefinitions $end\n%s",
		s->analog ? "real 64" : "wire 1", s->analog ? "" : "#0 1!\n");
	return true;
}

static void put_vcd_edge(struct saver *s, double time)
{
	fprintf(s->file, "#%lld %d!\n", llrint(time * 1e12), s->level);
}

static void put_vcd_samples(struct saver *s, const float *values, size_t count)
{
	for (size_t i = 0; i < count; i++)
		fprintf(s->file, "#%lld r%.4f !\n",
			llrint((double)(s->count + i) / s->sample_rate * 1e12),
			values[i]);
}

/* A file that outgrows WAV's 4 GiB becomes RF64. */
static bool begin_wav(struct saver *s)
{
	SF_INFO info = { .samplerate = (int)fmin(s->sample_rate, INT32_MAX),
			 .channels = 1,
			 .format = SF_FORMAT_RF64 | SF_FORMAT_PCM_16 };

	s->helper = sf_open_fd(dup(fileno(s->file)), SFM_WRITE, &info, true);
	if (!s->helper)
		return false;
	sf_command(s->helper, SFC_RF64_AUTO_DOWNGRADE, NULL, true);
	sf_command(s->helper, SFC_SET_CLIPPING, NULL, true);
	return true;
}

static void put_wav_samples(struct saver *s, const float *values, size_t count)
{
	if (sf_write_float(s->helper, values, count) != (sf_count_t)count)
		s->feed.error = disk_failed(-errno);
}

static bool end_wav(struct saver *s)
{
	return s->helper && !sf_close(s->helper);
}

/*
 * A session's samples are gathered in the file itself, which the archive then
 * replaces.
 */
static void hold_until(struct saver *s, double time, bool level)
{
	for (off_t left = llrint(time * s->sample_rate) - ftello(s->file);
	     left > 0; left--)
		putc_unlocked(level, s->file);
}

static void put_sigrok_edge(struct saver *s, double time)
{
	hold_until(s, time, !s->level);
}

static bool add_member(zip_t *zip, const char *name, zip_source_t *source)
{
	zip_int64_t index = source ? zip_file_add(zip, name, source, 0) : -1;

	if (index < 0)
		zip_source_free(source);
	return index >= 0 &&
	       !zip_set_file_compression(zip, index, ZIP_CM_DEFLATE, 1);
}

static bool copy_archive(zip_source_t *archive, FILE *to)
{
	zip_int64_t got = -1;
	char bytes[65536];

	if (!fseek(to, 0, SEEK_SET) && !ftruncate(fileno(to), 0) &&
	    !zip_source_open(archive)) {
		while ((got = zip_source_read(archive, bytes, sizeof(bytes))) >
		       0)
			fwrite(bytes, 1, got, to);
		zip_source_close(archive);
	}
	return !got;
}

static bool fill_archive(struct saver *s, zip_t *zip)
{
	char metadata[256], path[32];
	int size = snprintf(
		metadata, sizeof(metadata),
		"[global]\nsigrok version=0.5.2\n\n[device 1]\n%ssamplerate=%.0f Hz\ntotal analog=%d\n%s",
		s->analog ? "" : "capturefile=logic-1\ntotal probes=1\n",
		s->sample_rate, s->analog,
		s->analog ? "analog1=read\n" : "probe1=read\nunitsize=1\n");

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fileno(s->file));
	if (add_member(zip, "version", zip_source_buffer(zip, "2", 1, 0)) &&
	    add_member(zip, "metadata",
		       zip_source_buffer(zip, metadata, size, 0)) &&
	    add_member(zip, s->analog ? "analog-1-1-1" : "logic-1-1",
		       zip_source_file(zip, path, 0, 0)) &&
	    !zip_close(zip))
		return true;
	zip_discard(zip);
	return false;
}

static bool end_sigrok(struct saver *s)
{
	zip_source_t *archive = zip_source_buffer_create(NULL, 0, 0, NULL);
	zip_t *zip = archive ?
			     zip_open_from_source(archive, ZIP_TRUNCATE, NULL) :
			     NULL;
	bool done = false;

	if (!s->analog)
		hold_until(s, s->feed.now, s->level);
	fflush(s->file);
	if (zip) {
		zip_source_keep(archive);
		done = fill_archive(s, zip) && copy_archive(archive, s->file);
	}
	zip_source_free(archive);
	return done;
}

static const struct saver_kind kinds[] = {
	{ ".bin", false, put_saleae_header, put_double, put_floats,
	  put_saleae_header },
	{ ".csv", false, begin_csv, put_csv_edge, put_csv_samples },
	{ ".vcd", false, begin_vcd, put_vcd_edge, put_vcd_samples },
	{ ".sr", false, NULL, put_sigrok_edge, put_floats, end_sigrok },
	{ ".wav", true, begin_wav, NULL, put_wav_samples, end_wav },
	{ ".f32", true, NULL, NULL, put_floats },
	{ ".raw", true, NULL, NULL, put_floats },
};

const struct saver_kind *saver_kind_for(const char *path)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (path_has_extension(path, kinds[i].extension))
			return &kinds[i];
	return &kinds[0];
}

static int file_state(struct saver *s)
{
	return s->feed.error ?: ferror(s->file) ? disk_failed(-errno) : 0;
}

static int take_edges(struct feed *feed, const double *times, size_t count)
{
	struct saver *s = container_of(feed, struct saver, feed);

	for (size_t i = 0; i < count; i++) {
		s->level = !s->level;
		s->kind->edge(s, times[i]);
	}
	s->count += count;
	return file_state(s);
}

static int take_samples(struct feed *feed, const float *values, size_t count)
{
	struct saver *s = container_of(feed, struct saver, feed);

	s->kind->samples(s, values, count);
	s->count += count;
	return file_state(s);
}

int saver_begin(struct saver *s)
{
	s->feed.take_edges = take_edges;
	s->feed.take_samples = take_samples;
	s->level = true;
	return !s->kind->begin || s->kind->begin(s) ? 0 : disk_failed(-errno);
}

int saver_end(struct saver *s)
{
	bool ended = !s->kind->end || s->kind->end(s);
	int ret = file_state(s) ?: ended ? 0 : disk_failed(-errno);

	return fclose(s->file) && !ret ? disk_failed(-errno) : ret;
}
