// SPDX-License-Identifier: GPL-2.0
/* capstan copy. The copy gets its name only once it is whole. */
#include "draft.h"
#include "walk.h"

struct copy {
	struct tape from;
	struct drive to;
	struct draft draft;
	u64 lost;
	bool split;
	bool open_file;
};

/*
 * A cartridge is like the source if that is one, unless --format says
 * otherwise.
 */
static int create_draft(struct copy *c, const struct call *call,
			struct source *source)
{
	const struct transport *original = c->from.drive.volume->transport;
	const char *name = call_text(call, "format");
	const struct container *container =
		name ? container_find(name) : container_for_path(c->draft.path);
	struct blank_order order = {
		.length_mm =
			(u32)(call_decimal(call, "length", 1e6) * 1000 + 0.001)
	};
	struct cart cart;

	if (container) {
		source->format = container->traits.name;
		return 0;
	}
	if (!name && !original)
		return fail(
			-EINVAL,
			"say what it is to be: end its name in .tap, .aws or .het, or give a cartridge's --format");
	order.format = format_find(name ?: original->cartridge.format);
	if (!order.format)
		return fail(
			-EINVAL,
			"there is no format '%s'; 'capstan new --help' lists them",
			name);
	if (!name && !order.length_mm)
		order.length_mm = max(order.format->length_mm,
				      original->cartridge.geometry.length_mm);
	return format_describe_blank(&order, &cart) ?:
		       cart_create(&cart, c->draft.name, true);
}

static int open_draft(struct copy *c, const struct call *call)
{
	struct source source = { c->draft.name, FILE_WRITE };
	int ret = draft_begin(&c->draft)		 ?:
			  create_draft(c, call, &source) ?:
			  drive_open_file(&c->to, &source);

	return ret || !call_has(call, "compress") || c->to.volume->compressing ?
		       ret :
		       drive_set_compression(&c->to, true);
}

/* A format of fixed blocks takes a record as several, as its drive would. */
static int put_record(struct copy *c, const struct object *object)
{
	size_t block = c->to.volume->traits->fixed_size;
	int ret = 0;

	if (!block || object->length % block)
		return drive_write(&c->to, object->data, object->length);
	c->split |= object->length > block;
	for (size_t at = 0; at < object->length && !ret; at += block)
		ret = drive_write(&c->to, object->data + at, block);
	return ret;
}

static int put_object(struct copy *c, const struct object *object)
{
	c->open_file = object->kind != OBJECT_FILEMARK;
	c->from.file += !c->open_file;
	if (object->kind == OBJECT_RECORD)
		return put_record(c, object);
	if (object->kind != OBJECT_LOST)
		return drive_write_mark(&c->to, object->kind);
	c->lost++;
	return drive_write_bad(&c->to, object->data, object->length);
}

static int copy_objects(struct copy *c)
{
	struct drive *from = &c->from.drive;
	u64 bytes = 0;

	for (;;) {
		const struct object *object;
		int ret = drive_peek(from, &object);

		/*
		 * A piece of an older recording must not run on from the file
		 * before.
		 */
		bool parted = !ret && object->kind == OBJECT_END &&
			      c->open_file;

		c->from.file += parted;
		if (!ret)
			ret = tape_next_object(&c->from);
		if (ret <= 0)
			return ret;
		ret = (parted ? drive_write_mark(&c->to, OBJECT_FILEMARK) : 0) ?:
			      put_object(c, &from->next);
		if (ret == -EPERM || ret == -ENOSPC)
			return fail(
				ret == -EPERM ? -EINVAL : -EIO,
				"it cannot hold object %llu of the source, in file %llu: %s",
				from->at.address, c->from.file, error_text());
		if (ret)
			return ret;
		progress_show("copying", c->from.file,
			      bytes += from->next.length);
		drive_pass(from);
	}
}

static int make_copy(struct copy *c, const struct call *call)
{
	int ret = open_draft(c, call)	  ?:
			  copy_objects(c) ?:
					    drive_finish(&c->to);

	drive_unload(&c->to);
	return draft_end(&c->draft, ret);
}

static int run_copy(const struct call *call)
{
	int sources = call->operand_count - 1;
	struct copy c = { .draft = { call->operands[sources], call->operands,
				     sources, call_has(call, "force") } };
	int status = tape_open(call, sources, FILE_READ, "source-format",
			       &c.from);
	int ret;

	if (status)
		return status;
	ret = make_copy(&c, call);
	if (ret)
		status = complain(c.draft.path, ret);
	if (!ret && c.from.drive.volume->partitions > 1 &&
	    !call_has(call, "partition"))
		say("%s: only partition 0 is copied; --partition 1 copies the other",
		    c.from.path);
	if (!ret && c.split)
		say("%s: records are split into the format's fixed blocks",
		    c.draft.path);
	if (!ret && c.lost)
		say("%s: %llu bad record%s flagged so in the copy; 'capstan verify' says where",
		    c.from.path, c.lost, c.lost == 1 ? " is" : "s are");
	c.from.lost = c.lost;
	status = status ?: tape_conclude(&c.from, false);
	tape_close(&c.from);
	return status;
}

const struct command copy_command = {
	.name = "copy",
	.operands = "SOURCE... DEST",
	.least_operands = 2,
	.most_operands = ANY_NUMBER,
	.summary = "Copy records and marks to a cartridge or a logical image",
	.details = "DEST is a logical image if it ends in .tap, .aws or .het, and else a cartridge.\n"
		   "If it cannot hold something, nothing is made. Only .tap can flag a bad record.",
	.options = {
		{ "format", "F", "of DEST (default: by its name, or as SOURCE)" },
		{ "length", "METRES", "of a cartridge" },
		{ "compress", NULL, "use DEST's compression" },
		{ "force", NULL, "replace an existing DEST" },
		PAST_EOD_OPTION,
		PARTITION_OPTION,
		SOURCE_OPTIONS("source-format"),
	},
	.run = run_copy,
};
