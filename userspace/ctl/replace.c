// SPDX-License-Identifier: GPL-2.0-only
/* Replacing a file so that a kill, a full disk or a power cut leaves the old one or the new one. */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl.h"

static int write_all(int fd, const char *text, size_t size)
{
	while (size) {
		ssize_t done = write(fd, text, size);

		if (done < 0)
			return -1;
		text += done;
		size -= done;
	}
	return 0;
}

/* Returns @result, with its errno, unless only the close fails. */
static int finish(int fd, int result)
{
	int saved = errno;

	if (close(fd) && !result)
		return -1;
	errno = saved;
	return result;
}

static int write_new(const char *path, const struct stat *old, const char *text, size_t size)
{
	int fd;

	/* A killed save may have left one. The name is fixed so that they cannot pile up. */
	unlink(path);
	fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (fd < 0)
		return -1;
	/* Only root can hand a file to its old owner; for anyone else it stays theirs. */
	if (old && fchown(fd, old->st_uid, old->st_gid) && errno != EPERM)
		return finish(fd, -1);
	if (old && fchmod(fd, old->st_mode & ALLPERMS))
		return finish(fd, -1);
	return finish(fd, write_all(fd, text, size) ?: fsync(fd));
}

static int swap(const char *path, const struct stat *old, const char *text, size_t size)
{
	char fresh[PATH_MAX + 8], parent[PATH_MAX];
	int directory, saved;

	snprintf(fresh, sizeof(fresh), "%s.new", path);
	snprintf(parent, sizeof(parent), "%s", path);
	directory = open(dirname(parent), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (directory < 0)
		return -1;
	/* Two saves at once would share the new file. */
	if (flock(directory, LOCK_EX))
		return finish(directory, -1);

	if (!write_new(fresh, old, text, size) && !rename(fresh, path))
		return finish(directory, fsync(directory));

	saved = errno;
	unlink(fresh);
	errno = saved;
	return finish(directory, -1);
}

/* A PLC may ask for a save on every scan, and flash wears out. */
static bool already_holds(const char *path, const char *text, size_t size)
{
	FILE *file = fopen(path, "re");
	size_t same = 0;
	bool ended;

	if (!file)
		return false;
	while (same < size && getc(file) == (unsigned char)text[same])
		same++;
	ended = getc(file) == EOF;
	fclose(file);
	return same == size && ended;
}

static int replace_file(const char *path, const char *text, size_t size)
{
	char real[PATH_MAX];
	struct stat old;
	int fd;

	if (stat(path, &old))
		return errno == ENOENT ? swap(path, NULL, text, size) : -1;
	if (S_ISREG(old.st_mode)) {
		if (already_holds(path, text, size))
			return 0;
		return realpath(path, real) ? swap(real, &old, text, size) : -1;
	}

	/* A pipe or a device is written to, not replaced. */
	fd = open(path, O_WRONLY | O_CLOEXEC);
	return fd < 0 ? -1 : finish(fd, write_all(fd, text, size));
}

int print_to_file(const char *path, void (*print)(FILE *out, void *data), void *data)
{
	char *text = NULL;
	size_t size;
	FILE *out;
	int result;

	if (!strcmp(path, "-")) {
		print(stdout, data);
		return 0;
	}

	out = open_memstream(&text, &size);
	if (out)
		print(out, data);
	result = !out || fclose(out) ? -1 : replace_file(path, text, size);
	if (result)
		warn("cannot save %s", path);
	free(text);
	return result;
}
