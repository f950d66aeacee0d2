/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef COMMON_TEXT_FILE_H
#define COMMON_TEXT_FILE_H

#include <stddef.h>

#define TEXT_FILE_SIZE	65536

struct text_file {
	const char *path;
	unsigned int line;	/* the number of the one last returned */
	char *next;
	char *end;
	char text[TEXT_FILE_SIZE + 1];
};

/* "-" is standard input. Returns -1 after saying why, but says nothing for ENOENT. */
int text_file_read(struct text_file *file, const char *path, const char *kind);
/* The same for the @size bytes that are in its text already. */
int text_file_take(struct text_file *file, const char *path, size_t size);
/* The next line, trimmed and without its # comment, or NULL. */
char *text_file_line(struct text_file *file);
/* Prints file, line, @subject and @cause. Returns -1. */
int text_file_refuse(const struct text_file *file, const char *subject, const char *cause);

char *trim(char *text);

#endif
