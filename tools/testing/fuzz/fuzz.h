/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FUZZ_H
#define FUZZ_H

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "text_file.h"

/* Any file will do: its ioctls never reach the kernel. */
#define FAKE_AXIS	"/dev/null"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* fake_axis.c */
void fake_axis_reset(void);

/* Returns NULL if it is no text. */
static inline struct text_file *as_file(const uint8_t *data, size_t size)
{
	static struct text_file file;

	if (size > TEXT_FILE_SIZE)
		return NULL;
	memcpy(file.text, data, size);
	return text_file_take(&file, "input", size) ? NULL : &file;
}

#endif
