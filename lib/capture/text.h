/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lines and numbers of a text file, however Windows or a spreadsheet has saved
 * it.
 */
#ifndef CAPSTAN_CAPTURE_TEXT_H
#define CAPSTAN_CAPTURE_TEXT_H

#include "base/types.h"

/* Also the limit on a line. */
#define TEXT_BUFFER_BYTES 65536

/**
 * struct text - starts as zeros, but for @fd
 * @fd: the file
 * @offset: of what is read next
 * @line: the number of the last one given, from 1
 * @unended: that one had no line end
 * @unit: bytes in a character: 2 for UTF-16
 * @low_byte: which of them is the low one
 * @ended: @buffer has the last of the file
 * @start: of the next line in @buffer
 * @end: of what it holds
 * @buffer: a piece of the file, a byte a character
 */
struct text {
	int fd;
	u64 offset;
	u64 line;
	bool unended;
	u32 unit;
	u32 low_byte;
	bool ended;
	size_t start;
	size_t end;
	char buffer[TEXT_BUFFER_BYTES + 1];
};

/* 1 with a line that has no line end and may be changed; 0 after the last. */
int text_next_line(struct text *text, char **line);

/* The first bytes of a file as a string of ASCII. False if they are no text. */
bool text_from_head(const u8 *head, size_t size, char *string);

/*
 * A decimal with a point or a comma, whatever the locale. Returns where it
 * ends, or NULL if there is none.
 */
const char *text_parse_number(const char *string, double *value);

#endif
