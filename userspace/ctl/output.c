// SPDX-License-Identifier: GPL-2.0-only
/* Output for scripts. */

#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"

/* A board's label need not be UTF-8, and JSON has to be. */
json_t *json_text(const char *text)
{
	json_t *value = json_string(text);
	char *copy = value ? NULL : strdup(text);

	for (char *c = copy; c && *c; c++)
		if ((unsigned char)*c > '~')
			*c = '?';
	value = value ?: json_string(copy);
	free(copy);
	return value;
}

/* On one line. Takes over @value. */
void print_json(json_t *value)
{
	if (!value || json_dumpf(value, stdout, JSON_COMPACT | JSON_REAL_PRECISION(12)))
		errx(EXIT_FAILURE, "cannot write the output");
	putchar('\n');
	json_decref(value);
}
