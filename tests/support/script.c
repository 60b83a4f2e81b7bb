// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "support/script.h"

#define DEFAULT_OPTIONS 0x107

static const struct {
	const char *name;
	int op;
} operations[] = {
	{ "fsf", MTFSF },
	{ "bsf", MTBSF },
	{ "fsfm", MTFSFM },
	{ "bsfm", MTBSFM },
	{ "fsr", MTFSR },
	{ "bsr", MTBSR },
	{ "fss", MTFSS },
	{ "bss", MTBSS },
	{ "weof", MTWEOF },
	{ "weofi", MTWEOFI },
	{ "wset", MTWSM },
	{ "rewind", MTREW },
	{ "retension", MTRETEN },
	{ "offline", MTOFFL },
	{ "unload", MTUNLOAD },
	{ "load", MTLOAD },
	{ "nop", MTNOP },
	{ "eod", MTEOM },
	{ "erase", MTERASE },
	{ "seek", MTSEEK },
	{ "setblk", MTSETBLK },
	{ "setdensity", MTSETDENSITY },
	{ "drvbuffer", MTSETDRVBUFFER },
	{ "lock", MTLOCK },
	{ "unlock", MTUNLOCK },
	{ "compression", MTCOMPRESSION },
	{ "setpartition", MTSETPART },
	{ "mkpartition", MTMKPART },
	{ "reset", MTRESET },
	{ "mttell", MTTELL },
};

static unsigned char buffer[10 << 20];

struct player {
	const struct script_device *device;
	FILE *out;
	unsigned char tag;
};

static void print_result(struct player *p, long result)
{
	if (result < 0)
		fputs(strerrorname_np((int)-result), p->out);
	else
		fprintf(p->out, "%ld", result);
}

static long begin_case(struct player *p)
{
	const struct script_device *d = p->device;
	long result;

	p->tag = 0;
	d->close();
	result = d->open(O_RDWR | O_NONBLOCK, false) ?: d->operate(MTLOAD, 1);
	if (!result)
		result = d->operate(MTSETDRVBUFFER,
				    MT_ST_BOOLEANS | DEFAULT_OPTIONS);
	if (!result)
		result = d->operate(MTERASE, 0);
	/* Not every format has these. */
	d->operate(MTSETBLK, 0);
	d->operate(MTCOMPRESSION, 0);
	return d->close() ?: result;
}

static long open_node(struct player *p, const char *how)
{
	int flags = strstr(how, "nonblock") ? O_NONBLOCK : 0;

	if (!strncmp(how, "rw", 2))
		flags |= O_RDWR;
	else if (*how == 'w')
		flags |= O_WRONLY;
	return p->device->open(flags, strstr(how, "rewinding"));
}

static long write_tagged(struct player *p, size_t size)
{
	for (size_t i = 0; i < size; i++)
		buffer[i] = p->tag + i;
	return p->device->write(buffer, size);
}

static void fill(struct player *p, size_t size)
{
	struct mtget status = {};
	long result = 0;

	p->tag++;
	while (result >= 0 && !GMT_EOT(status.mt_gstat)) {
		result = write_tagged(p, size);
		if (result >= 0)
			result = p->device->status(&status);
	}
	if (result < 0)
		print_result(p, result);
	else
		fputs("EOT", p->out);
}

/* Records may be joined, but each starts on a multiple of 256 bytes. */
static void read_tagged(struct player *p, size_t size)
{
	long got = p->device->read(memset(buffer, 0, size), size);

	print_result(p, got);
	if (got > 0)
		fprintf(p->out, " tag=%d", buffer[0]);
	for (long i = 1; i < got; i++) {
		if (i % 256 &&
		    buffer[i] != (unsigned char)(buffer[i - 1] + 1)) {
			fputs(" corrupt", p->out);
			break;
		}
	}
}

static void print_status(struct player *p, bool with_numbers)
{
	struct mtget s;
	long result = p->device->status(&s);

	if (result) {
		print_result(p, result);
		return;
	}
	if (with_numbers)
		fprintf(p->out, "file=%d block=%d ", s.mt_fileno, s.mt_blkno);
	fprintf(p->out, "size=%ld", s.mt_dsreg & MT_ST_BLKSIZE_MASK);
	if (s.mt_resid)
		fprintf(p->out, " partition=%ld", s.mt_resid);
	fprintf(p->out, "%s%s%s%s%s%s%s%s", GMT_BOT(s.mt_gstat) ? " BOT" : "",
		GMT_EOF(s.mt_gstat) ? " EOF" : "",
		GMT_SM(s.mt_gstat) ? " SM" : "",
		GMT_EOD(s.mt_gstat) ? " EOD" : "",
		GMT_EOT(s.mt_gstat) ? " EOT" : "",
		GMT_WR_PROT(s.mt_gstat) ? " WR_PROT" : "",
		GMT_DR_OPEN(s.mt_gstat) ? " DR_OPEN" : "",
		GMT_ONLINE(s.mt_gstat) ? " ONLINE" : "");
}

static bool operate(struct player *p, const char *name, long count)
{
	for (size_t i = 0; i < sizeof(operations) / sizeof(*operations); i++) {
		if (!strcmp(name, operations[i].name)) {
			print_result(p, p->device->operate(operations[i].op,
							   (int)count));
			return true;
		}
	}
	return false;
}

static bool play_call(struct player *p, const char *verb, const char *rest)
{
	long number = *rest ? (long)strtoll(rest, NULL, 0) : 1;
	bool fits = (size_t)number <= sizeof(buffer);

	if (!strcmp(verb, "case")) {
		print_result(p, begin_case(p));
	} else if (!strcmp(verb, "open")) {
		print_result(p, open_node(p, rest));
	} else if (!strcmp(verb, "close")) {
		print_result(p, p->device->close());
	} else if (!strcmp(verb, "status") || !strcmp(verb, "flags")) {
		print_status(p, *verb == 's');
	} else if (!strcmp(verb, "tell")) {
		print_result(p, p->device->tell());
	} else if (!strcmp(verb, "write") && fits) {
		p->tag++;
		print_result(p, write_tagged(p, number));
	} else if (!strcmp(verb, "fill") && fits) {
		fill(p, number);
	} else if (!strcmp(verb, "read") && fits) {
		read_tagged(p, number);
	} else {
		return operate(p, verb, number);
	}
	return true;
}

int script_play(const struct script_device *device, FILE *in, FILE *out)
{
	struct player player = { .device = device, .out = out };
	char line[256];
	int cases = 0;

	while (fgets(line, sizeof(line), in)) {
		char *arrow = strstr(line, " -> ");
		char *rest = line;

		if (!arrow || *line == '#') {
			fputs(line, out);
			continue;
		}
		*arrow = '\0';
		fprintf(out, "%s -> ", line);
		strsep(&rest, " ");
		if (!play_call(&player, line, rest ?: ""))
			return -1;
		fputc('\n', out);
		cases += !strcmp(line, "case");
	}
	device->close();
	return cases;
}
