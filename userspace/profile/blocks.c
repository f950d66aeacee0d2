// SPDX-License-Identifier: GPL-2.0-only
/* The blocks of eight words that a host reads and writes over the serial line. */

#include <string.h>

#include "machine.h"

enum block { BLOCK_SETTINGS = 32, BLOCK_MANUAL, BLOCK_STATUS, BLOCK_TARGET, BLOCK_VARIABLES };
enum setting {
	SETTING_MANUAL,
	SETTING_WINDOW,
	SETTING_RATES,
	SETTING_OVERRIDE = SETTING_RATES + RATES
};

/* The status word has the status's digit in its low four bits. */
#define SHOWS_ALARM	0x10
#define SHOWS_RUNNING	0x20
#define SHOWS_MANUAL	0x40
#define SHOWS_DRIVE_OK	0x80

static bool is_variables(unsigned int block)
{
	return block >= BLOCK_VARIABLES && block < BLOCK_VARIABLES + VARIABLES / BLOCK_WORDS;
}

static void read_status(const struct machine *m, uint16_t *words)
{
	const struct axis *a = &m->axis;
	enum status status = machine_status(m);

	words[0] = (status == STATUS_ALARM ? SHOWS_ALARM : status) |
		   (m->step >= 0 ? SHOWS_RUNNING : 0) | (m->manual ? SHOWS_MANUAL : 0) |
		   (machine_is_ok(m) ? SHOWS_DRIVE_OK : 0);
	words[1] = a->now.inputs;
	words[2] = a->now.outputs >> OUTPUTS_SHIFT;
	words[3] = axis_rpm(a, a->now.velocity_demand);
	words[4] = axis_rpm(a, a->now.velocity);
	words[5] = m->step >= 0 ? m->program->steps[m->step].line : 0;
	position_to_words(axis_increments(a, a->now.position), &words[6]);
}

bool block_read(const struct machine *m, unsigned int block, uint16_t words[BLOCK_WORDS])
{
	memset(words, 0, BLOCK_WORDS * sizeof(*words));
	if (is_variables(block)) {
		memcpy(words, &m->variables[(size_t)(block - BLOCK_VARIABLES) * BLOCK_WORDS],
		       BLOCK_WORDS * sizeof(*words));
	} else if (block == BLOCK_SETTINGS) {
		words[SETTING_MANUAL] = m->manual;
		words[SETTING_WINDOW] = m->window;
		for (enum rate rate = 0; rate < RATES; rate++)
			words[SETTING_RATES + rate] = m->rates[rate];
		words[SETTING_OVERRIDE] = m->override;
	} else if (block == BLOCK_STATUS) {
		read_status(m, words);
	} else if (block == BLOCK_TARGET) {
		position_to_words(m->target, &words[6]);
	} else {
		return block == BLOCK_MANUAL;
	}
	return true;
}

/* A 0 leaves a setting as it is, apart from the mode. */
static bool write_settings(struct machine *m, const uint16_t *words)
{
	const uint16_t *rates = &words[SETTING_RATES];

	if (words[SETTING_MANUAL] > 1 || (words[SETTING_MANUAL] && (m->homing || m->stopping)) ||
	    words[SETTING_OVERRIDE] > 100)
		return false;
	for (enum rate rate = 0; rate < RATES; rate++)
		if (rates[rate] && rates[rate] != m->rates[rate] &&
		    !rate_is_valid(m, rate, rates[rate]))
			return false;

	m->manual = words[SETTING_MANUAL];
	m->window = words[SETTING_WINDOW] ?: m->window;
	m->override = words[SETTING_OVERRIDE] ?: m->override;
	for (enum rate rate = 0; rate < RATES; rate++)
		if (rates[rate])
			set_rate(m, rate, rates[rate]);
	return true;
}

bool block_write(struct machine *m, unsigned int block, const uint16_t words[BLOCK_WORDS])
{
	if (block == BLOCK_SETTINGS)
		return write_settings(m, words);
	if (block == BLOCK_MANUAL)
		return m->manual && m->phase == PHASE_READY &&
		       start_move(m, m->target + position_from_words(words));
	if (is_variables(block))
		memcpy(&m->variables[(size_t)(block - BLOCK_VARIABLES) * BLOCK_WORDS], words,
		       BLOCK_WORDS * sizeof(*words));
	return is_variables(block);
}
