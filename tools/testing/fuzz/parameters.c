// SPDX-License-Identifier: GPL-2.0-only
/* A parameter file. What it yields has to be settings, each once. */

#include "ctl.h"
#include "fuzz.h"
#include "parameters.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct text_file *file = as_file(data, size);
	static struct cia402 *axis;
	struct parameters p;

	axis = axis ?: cia402_open(FAKE_AXIS, 0);
	if (!file || parameters_parse(axis, file, &p))
		return 0;

	cia402_transfer(axis, p.entries, p.count, CIA402_TRANSFER_RESTORE);
	for (size_t i = 0; i < p.count; i++) {
		char text[REFUSAL_SIZE];

		assert(p.objects[i]->flags & CIA402_OBJECT_STORABLE);
		assert(p.lines[i] > (i ? p.lines[i - 1] : 0));
		for (size_t before = 0; before < i; before++)
			assert(p.objects[before] != p.objects[i]);
		cia402_describe_refusal(p.objects[i], &p.entries[i], text, sizeof(text));
	}
	return 0;
}
