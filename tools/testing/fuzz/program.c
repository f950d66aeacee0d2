// SPDX-License-Identifier: GPL-2.0-only
/* A motion program. One that passes the check is run for a while. */

#include "fuzz.h"
#include "machine.h"

#define CYCLES	8

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct text_file *file = as_file(data, size);
	static struct program p;
	static struct axis axis;
	struct machine m;

	if (!file || program_parse(&p, file))
		return 0;

	assert(p.steps[p.count - 1].op == OP_END);
	for (unsigned int i = 0; i < p.count; i++)
		assert(!*p.steps[i].label || (unsigned int)p.steps[i].value < p.count);

	fake_axis_reset();
	if (!axis.handle)
		axis_open(&axis, FAKE_AXIS, 0);
	m = (struct machine){ .program = &p, .axis = axis, .override = 100 };
	if (p.profiles[0] < 0 || check_against_axis(&p, &m.axis))
		return 0;

	machine_initialize(&m);
	for (int cycle = 0; cycle < CYCLES; cycle++) {
		m.now_ms += UINT16_MAX;
		machine_cycle(&m);
		assert(m.step < (int)p.count);
	}
	return 0;
}
