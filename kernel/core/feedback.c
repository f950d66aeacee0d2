// SPDX-License-Identifier: GPL-2.0-only
/* Actual position and velocity: from the encoder if there is one, else the demand. */

#include <linux/kernel.h>
#include <linux/math64.h>

#include "drive.h"

#define COUNTS_PER_LINE	4

static bool has_encoder(const struct cia402_drive *d)
{
	return d->board.capabilities & CIA402_CAP_ENCODER;
}

static s64 counts_to_steps(const struct cia402_feedback *fb, s64 counts)
{
	return DIV_S64_ROUND_CLOSEST(counts * fb->steps_per_rev, fb->counts_per_rev);
}

static s64 actual_position(const struct cia402_drive *d)
{
	if (!has_encoder(d))
		return d->trajectory.position;
	return counts_to_steps(&d->feedback, d->in.encoder.count - d->feedback.origin);
}

s32 cia402_feedback_velocity(const struct cia402_drive *d)
{
	return has_encoder(d) ? d->feedback.velocity : d->trajectory.velocity / CIA402_TICK_HZ;
}

/* Takes up a changed scale. The old position means nothing in it, so here becomes 0. */
void cia402_feedback_rescale(struct cia402_drive *d)
{
	struct cia402_feedback *fb = &d->feedback;
	u32 counts_per_rev = d->od.encoder_cpr * COUNTS_PER_LINE;

	if (fb->steps_per_rev != d->od.steps_per_revolution)
		d->trajectory.fraction = 0;	/* the stage starts afresh too */
	else if (fb->counts_per_rev == counts_per_rev)
		return;

	fb->steps_per_rev = d->od.steps_per_revolution;
	fb->counts_per_rev = counts_per_rev;
	fb->origin = d->in.encoder.count;
	d->trajectory.position = 0;
}

void cia402_feedback_init(struct cia402_drive *d)
{
	struct cia402_feedback *fb = &d->feedback;
	unsigned int i;

	for (i = 0; i < CIA402_HISTORY_TICKS; i++)
		fb->history[i] = d->in.encoder.count;
	cia402_feedback_rescale(d);
}

/* Averages the velocity over the last velocity_samples ticks. */
void cia402_feedback_tick(struct cia402_drive *d, u64 tick_ns)
{
	struct cia402_feedback *fb = &d->feedback;
	u32 previous, count = d->in.encoder.count;
	unsigned int ticks = d->od.velocity_samples;
	unsigned int skipped;
	s32 counts;
	u64 slot;

	if (!has_encoder(d))
		return;

	slot = div_u64(tick_ns, CIA402_TICK_NS);
	previous = fb->history[fb->slot % CIA402_HISTORY_TICKS];
	if (count != previous)
		fb->moved_ns = d->in.now_ns;

	/* An idle axis leaves ticks out. */
	for (skipped = min_t(u64, slot - fb->slot, CIA402_HISTORY_TICKS); skipped > 1; skipped--)
		fb->history[(slot - skipped + 1) % CIA402_HISTORY_TICKS] = previous;
	fb->history[slot % CIA402_HISTORY_TICKS] = count;
	fb->slot = slot;

	counts = count - fb->history[(slot - ticks) % CIA402_HISTORY_TICKS];
	fb->velocity = div_s64(counts_to_steps(fb, (s64)counts * CIA402_TICK_HZ), ticks);
}

/* Whether the shaft has been still for so long that the velocity needs no ticks. */
bool cia402_feedback_quiet(const struct cia402_drive *d)
{
	return cia402_elapsed(d, d->feedback.moved_ns, CIA402_HISTORY_TICKS);
}

/*
 * Makes the demand position the actual one. A demand that the encoder cannot
 * tell from it stays, as the finer of the two: otherwise each enable would shift
 * the axis by up to a count.
 */
void cia402_feedback_adopt(struct cia402_drive *d)
{
	const struct cia402_feedback *fb = &d->feedback;
	s64 actual = actual_position(d);

	if (abs(actual - d->trajectory.position) >= fb->steps_per_rev / fb->counts_per_rev)
		d->trajectory.position = actual;
}

void cia402_feedback_publish(struct cia402_drive *d)
{
	const struct cia402_encoder_sample *encoder = &d->in.encoder;
	struct cia402_od *od = &d->od;

	od->position_actual_value = actual_position(d);
	od->velocity_actual_value = cia402_feedback_velocity(d);
	od->encoder_errors = encoder->errors;
	od->encoder_index_count = encoder->index_pulses;
	if (encoder->index_pulses)
		od->encoder_index_position =
			counts_to_steps(&d->feedback, encoder->count_at_index - d->feedback.origin);
}
