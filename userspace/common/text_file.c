// SPDX-License-Identifier: GPL-2.0-only
/* Reading a file of lines, as any editor may have saved it. */

#include <err.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "text_file.h"

#define NO_BREAK_SPACE	0xa0
#define MAX_QUOTED	40

/* Only comments may hold more than ASCII, so all else becomes '?', which is safe to print. */
static char plain(unsigned int c)
{
	if (c == NO_BREAK_SPACE || c == '\t')
		return ' ';
	return (char)(c == '\n' || c == '\r' || c == '\0' || (c >= ' ' && c <= '~') ? c : '?');
}

/* Turns UTF-8, a code page or UTF-16 with its mark into ASCII, in place. Returns the new size. */
static size_t decode(char *text, size_t size)
{
	const unsigned char *in = (unsigned char *)text;
	bool little = size >= 2 && !memcmp(in, "\xff\xfe", 2);
	size_t i, used = 0;

	if (little || (size >= 2 && !memcmp(in, "\xfe\xff", 2))) {
		for (i = 2; i + 1 < size; i += 2)
			text[used++] = plain(in[i + little] << 8 | in[i + !little]);
		return used;
	}

	for (i = size >= 3 && !memcmp(in, "\xef\xbb\xbf", 3) ? 3 : 0; i < size; i++)
		if (in[i] != 0xc2 || i + 1 == size || in[i + 1] != NO_BREAK_SPACE)
			text[used++] = plain(in[i]);
	return used;
}

char *trim(char *text)
{
	size_t length;

	text += strspn(text, " ");
	for (length = strlen(text); length && text[length - 1] == ' '; length--)
		text[length - 1] = '\0';
	return text;
}

int text_file_refuse(const struct text_file *file, const char *subject, const char *cause)
{
	warnx("%s:%u: %.*s: %s", file->path, file->line, MAX_QUOTED, subject, cause);
	return -1;
}

char *text_file_line(struct text_file *file)
{
	char *line = file->next, *stop;

	if (line >= file->end)
		return NULL;

	stop = line + strcspn(line, "\r\n");
	file->next = stop + (stop[0] == '\r' && stop[1] == '\n' ? 2 : 1);
	file->line++;
	*stop = '\0';
	line[strcspn(line, "#")] = '\0';
	return trim(line);
}

/* Returns the size, or -1. */
static long read_all(const char *path, char text[TEXT_FILE_SIZE + 1])
{
	FILE *in = strcmp(path, "-") ? fopen(path, "re") : stdin;
	long size;
	int error;

	if (!in)
		return -1;
	size = (long)fread(text, 1, TEXT_FILE_SIZE + 1, in);
	error = ferror(in) ? errno : 0;
	fclose(in);
	errno = error;
	return error ? -1 : size;
}

int text_file_take(struct text_file *file, const char *path, size_t size)
{
	char *nul;

	file->path = path;
	file->line = 0;
	file->next = file->text;
	file->end = file->text + decode(file->text, size);
	*file->end = '\0';
	nul = strchr(file->text, '\0');
	if (nul == file->end)
		return 0;

	while (file->next <= nul)
		text_file_line(file);
	return text_file_refuse(file, "NUL byte", "this is not text, or UTF-16 without its mark");
}

int text_file_read(struct text_file *file, const char *path, const char *kind)
{
	long size = read_all(path, file->text);

	if (size < 0 && errno == ENOENT)
		return -1;

	if (size < 0)
		warn("%s", path);
	else if (size > TEXT_FILE_SIZE)
		warnx("%s: a %s has at most %d bytes", path, kind, TEXT_FILE_SIZE);
	else if (!text_file_take(file, path, size))
		return 0;
	errno = EINVAL;
	return -1;
}
