// SPDX-License-Identifier: GPL-2.0
#include "origin.h"

static void show_decoding(u64 number, u64 bytes)
{
	progress_show("decoding", number, bytes);
}

struct source origin_of(const struct call *call, int first, int count,
			enum file_access access, const char *format_option)
{
	return (struct source){
		.path = call->operands[first],
		.access = access,
		.options = call_text(call, "options"),
		.format = call_text(call, format_option),
		.captures = { call->operands + first, count, NULL,
			      call_text(call, "channel"),
			      call_rate(call, "sample-rate"), show_decoding },
	};
}

static void warn_of_file(const struct source *source, u32 file)
{
	const struct salvage *salvage = source->salvage;
	bool truncated = false, any = false;

	for (size_t i = 0; i < salvage->stream_count; i++) {
		const struct salvage_stream *stream = &salvage->streams[i];

		truncated |= stream->file == file && stream->truncated;
		any |= stream->file == file &&
		       (stream->report.good || stream->report.damaged);
	}
	if (truncated)
		say("%s: the capture is truncated; all that precedes the cut is used",
		    source->captures.paths[file]);
	if (!any)
		say("%s: this capture has no block of %s",
		    source->captures.paths[file],
		    source->file.cartridge.format);
}

void origin_warn(const struct source *source)
{
	const struct salvage *salvage = source->salvage;

	if (source->file.in_use)
		say("%s: a drive or another command has it open for writing, so it may change",
		    source->path);
	if (!salvage)
		return;
	for (u32 file = 0; file < source->captures.count; file++)
		warn_of_file(source, file);
	if (salvage->conflicts)
		say("%s: conflict: %llu block%s good copies that differ, and neither is used; are the captures of one recording?",
		    source->path, salvage->conflicts,
		    salvage->conflicts == 1 ? " has" : "s have");
}
