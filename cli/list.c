// SPDX-License-Identifier: GPL-2.0
/* capstan ls, capstan verify: an account of a tape. */
#include <string.h>

#include "content.h"
#include "json.h"
#include "walk.h"

struct account {
	struct walker walker;
	const char *source;
	struct drive drive;
	json_t *files;
	json_t *losses;
	bool cut_short;
	size_t sampled;
	u8 sample[CONTENT_SAMPLE_BYTES];
};

static int take_sample(struct walker *walker, const u8 *data, size_t length)
{
	struct account *a = container_of(walker, struct account, walker);
	size_t piece = min(length, sizeof(a->sample) - a->sampled);

	memcpy(a->sample + a->sampled, data, piece);
	a->sampled += piece;
	return 0;
}

static int append(json_t *array, json_t *item)
{
	return json_array_append_new(array, item) ? fail_no_memory() : 0;
}

static int note_gap(struct walker *walker, const struct gap *gap)
{
	struct account *a = container_of(walker, struct account, walker);
	char text[256];

	describe_gap(gap, text, sizeof(text));
	return append(a->losses, json_pack("{sI sI sI sI sI sI ss ss}", "track",
					   (json_int_t)gap->track, "block",
					   (json_int_t)gap->block, "blocks",
					   (json_int_t)gap->blocks, "file",
					   (json_int_t)gap->file, "offset",
					   (json_int_t)gap->offset, "bytes",
					   (json_int_t)gap->bytes, "cause",
					   gap->cause, "text", text));
}

static int take_account(struct account *a)
{
	struct tape_file file;
	int ret;

	do {
		a->sampled = 0;
		ret = walk_file(&a->drive, &a->walker, &file);
		a->cut_short |= file.cut_short;
		if (!ret && file.exists)
			ret = append(
				a->files,
				json_pack("{sI sI sI ss}", "number",
					  (json_int_t)file.number, "records",
					  (json_int_t)file.records, "bytes",
					  (json_int_t)file.bytes, "content",
					  content_name(a->sample, a->sampled)));
	} while (!ret && file.exists);
	content_release();
	progress_clear();
	return ret;
}

static json_int_t integer(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

static const char *string(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static void print_files(const struct account *a)
{
	const struct tape_history *log = &a->drive.volume->history;
	size_t count = json_array_size(a->files);

	printf("%s, %zu file%s\n", a->drive.volume->traits->name, count,
	       plural(count));
	if (a->drive.volume->partitions > 1)
		printf("This is partition %u of two; --partition chooses.\n",
		       a->drive.partition);
	if (log->known)
		printf("system log: %llu load%s, %llu groups written, %llu read, %llu write failures, %llu read failures\n",
		       log->loads, plural(log->loads), log->groups_written,
		       log->groups_read, log->write_failures,
		       log->read_failures);
	if (count)
		printf("%6s %10s %13s  %s\n", "file", "records", "bytes",
		       "content");
	for (size_t i = 0; i < count; i++) {
		const json_t *file = json_array_get(a->files, i);

		printf("%6lld %10lld %13lld  %s\n", integer(file, "number"),
		       integer(file, "records"), integer(file, "bytes"),
		       string(file, "content"));
	}
}

static void print_blocks(const struct account *a)
{
	struct volume_counts counts = drive_counts(&a->drive);

	printf("blocks: %llu good, %llu rewritten, %llu corrected, %llu lost\n",
	       counts.good, counts.rewritten, counts.corrected, counts.lost);
	for (size_t i = 0; i < json_array_size(a->losses); i++)
		puts(string(json_array_get(a->losses, i), "text"));
}

static json_t *history_to_json(const struct tape_history *h)
{
	if (!h->known)
		return NULL;
	return json_pack("{sI sI sI sI sI}", "loads", (json_int_t)h->loads,
			 "groups_written", (json_int_t)h->groups_written,
			 "groups_read", (json_int_t)h->groups_read,
			 "write_failures", (json_int_t)h->write_failures,
			 "read_failures", (json_int_t)h->read_failures);
}

static json_t *to_json(const struct account *a, bool verifying)
{
	const struct volume *volume = a->drive.volume;
	struct volume_counts counts = drive_counts(&a->drive);
	json_t *all =
		json_pack("{ss si so* sO}", "format", volume->traits->name,
			  "partitions", volume->partitions, "system_log",
			  history_to_json(&volume->history), "files", a->files);

	if (verifying &&
	    json_object_update_new(
		    all, json_pack("{s{sI sI sI sI} sO sb}", "blocks", "good",
				   (json_int_t)counts.good, "rewritten",
				   (json_int_t)counts.rewritten, "corrected",
				   (json_int_t)counts.corrected, "lost",
				   (json_int_t)counts.lost, "losses", a->losses,
				   "unfinished", a->cut_short))) {
		json_decref(all);
		return NULL;
	}
	return all;
}

static int report(const struct account *a, bool verifying, bool json)
{
	bool lost = json_array_size(a->losses);
	int status = EXIT_INTACT;

	if (json) {
		status = print_json(to_json(a, verifying));
	} else {
		print_files(a);
		if (verifying)
			print_blocks(a);
	}
	fflush(stdout);
	if (lost && !verifying)
		say("%s: data is lost; 'capstan verify' says where", a->source);
	if (a->cut_short)
		say("%s: the recording stops unfinished, as after a crash or a write error",
		    a->source);
	return lost || a->cut_short ? EXIT_LOSS : status;
}

static int run_account(const struct call *call)
{
	static struct account a = { .walker = { take_sample, note_gap } };
	int status = open_tape(call, CART_READ, &a.drive);
	int ret;

	if (status)
		return status;
	a.source = call->operands[0];
	a.files = json_array();
	a.losses = json_array();
	ret = take_account(&a);
	status = ret ? complain(a.source, ret) :
		       report(&a, call->command == &verify_command,
			      call_has(call, "json"));
	json_decref(a.losses);
	json_decref(a.files);
	drive_unload(&a.drive);
	return status;
}

const struct command ls_command = {
	.name = "ls",
	.operands = "SOURCE",
	.least_operands = 1,
	.most_operands = 1,
	.summary = "List the files on a tape",
	.options = { { "json", NULL, "print JSON" }, TAPE_OPTIONS },
	.run = run_account,
};

const struct command verify_command = {
	.name = "verify",
	.operands = "SOURCE",
	.least_operands = 1,
	.most_operands = 1,
	.summary = "Check every block of a tape, and say where any is lost",
	.details =
		"Blocks are good, corrected (rebuilt from a damaged recording) or lost.\n"
		"'rewritten' counts the further recordings that writing them took.",
	.options = { { "json", NULL, "print JSON" }, TAPE_OPTIONS },
	.run = run_account,
};
