// SPDX-License-Identifier: GPL-2.0-only
/* Getting a stage's PWMs, setting them, and finding out how often that can be done. */

#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/platform_data/cia402.h>

#include "compat.h"
#include "property.h"
#include "pwm_bank.h"

/* Finer than this, a duty cycle in ns could not hold a microstep. */
#define MIN_PERIOD_NS		5000
#define MAX_PERIOD_NS		2000000
#define MAX_WORKER_RATE_HZ	10000
#define TRIALS			8

/* Few and far apart, so that a board gets the same one at each boot. */
static const u32 rates_hz[] = { 20000, 10000, 4000, 2000, 1000, 500 };

int cia402_pwm_bank_set(struct cia402_pwm_bank *bank, unsigned int phase, u64 duty_ns)
{
	bank->states[phase].duty_cycle = duty_ns;
	if (bank->atomic)
		return pwm_apply_atomic(bank->pwms[phase], &bank->states[phase]);
	return pwm_apply_might_sleep(bank->pwms[phase], &bank->states[phase]);
}

/* Tries each, whatever the others do. */
int cia402_pwm_bank_zero(struct cia402_pwm_bank *bank)
{
	unsigned int phase;
	int err = 0;

	for (phase = 0; phase < bank->count; phase++)
		err = cia402_pwm_bank_set(bank, phase, 0) ?: err;
	return err;
}

/* The shortest of a few times that it takes to set them all. */
int cia402_pwm_bank_time(struct device *dev, struct cia402_pwm_bank *bank, u64 *update_ns)
{
	unsigned int trial, phase;
	int err = 0;

	*update_ns = U64_MAX;
	for (trial = 1; trial <= TRIALS && !err; trial++) {
		u64 began = ktime_get_ns();

		/* The PWM core skips a call that changes nothing. */
		for (phase = 0; phase < bank->count && !err; phase++)
			err = cia402_pwm_bank_set(bank, phase, trial * (MIN_PERIOD_NS / 100));
		*update_ns = min(*update_ns, ktime_get_ns() - began);
	}
	err = cia402_pwm_bank_zero(bank) ?: err;
	return err ? dev_err_probe(dev, err, "cannot set the phase PWMs\n") : 0;
}

/*
 * Returns the rate, an errno, or 0 if an update takes too long for any. It may take
 * half of its time, and comes no more often than the PWMs can show it.
 */
int cia402_pwm_bank_rate(struct device *dev, const struct cia402_pwm_bank *bank, u64 update_ns,
			 u32 most_hz)
{
	u32 wanted_hz = most_hz;
	u64 needed_ns = 2 * update_ns;
	unsigned int i;
	int err;

	err = cia402_property_u32(dev, "max-update-rate-hz", rates_hz[ARRAY_SIZE(rates_hz) - 1],
				  U32_MAX, &wanted_hz);
	if (err)
		return err;
	if (!bank->atomic)
		most_hz = min_t(u32, most_hz, MAX_WORKER_RATE_HZ);

	for (i = 0; i < bank->count; i++)
		needed_ns = max(needed_ns, bank->states[i].period);
	for (i = 0; i < ARRAY_SIZE(rates_hz); i++)
		if (rates_hz[i] <= min(most_hz, wanted_hz) &&
		    NSEC_PER_SEC / rates_hz[i] >= needed_ns)
			return rates_hz[i];
	return 0;
}

static int get_pwm(struct device *dev, struct cia402_pwm_bank *bank, unsigned int phase,
		   const char *name)
{
	const struct cia402_platform_data *pdata = dev_get_platdata(dev);
	struct pwm_state *state = &bank->states[phase];
	struct pwm_device *pwm;

	pwm = pdata ? pdata->phase_pwms[phase] ?: ERR_PTR(-ENODEV) : devm_pwm_get(dev, name);
	if (IS_ERR(pwm))
		return dev_err_probe(dev, PTR_ERR(pwm), "cannot get the PWM named \"%s\"\n", name);
	bank->pwms[phase] = pwm;

	/* Enabled even at 0: the level of a disabled PWM is undefined. */
	pwm_init_state(pwm, state);
	state->enabled = true;
	if (state->period < MIN_PERIOD_NS || state->period > MAX_PERIOD_NS)
		return dev_err_probe(dev, -EINVAL,
				     "the period of \"%s\" must be from %u to %u ns\n",
				     name, MIN_PERIOD_NS, MAX_PERIOD_NS);
	return 0;
}

/*
 * An atomic chip's lock may be a spinlock_t, which sleeps on PREEMPT_RT. It may also
 * be taken with interrupts on, so the timer could interrupt a user of another channel
 * and then spin for ever.
 */
static bool suits_hard_irq(const struct cia402_pwm_bank *bank, struct pwm_device *pwm)
{
	unsigned int phase, ours = 0;

	for (phase = 0; phase < bank->count; phase++)
		ours += bank->pwms[phase]->chip == pwm->chip;
	return !IS_ENABLED(CONFIG_PREEMPT_RT) && !pwm_might_sleep(pwm) && pwm->chip->npwm == ours;
}

int devm_cia402_pwm_bank_init(struct device *dev, struct cia402_pwm_bank *bank,
			      const char *const *names, unsigned int count)
{
	unsigned int phase;
	int err = 0;

	bank->count = count;
	for (phase = 0; phase < count && !err; phase++)
		err = get_pwm(dev, bank, phase, names[phase]);
	if (err)
		return err;

	err = cia402_pwm_bank_zero(bank);
	if (err)
		return dev_err_probe(dev, err, "cannot start the phase PWMs; check their period\n");

	bank->atomic = true;
	for (phase = 0; phase < count; phase++)
		bank->atomic &= suits_hard_irq(bank, bank->pwms[phase]);
	return 0;
}
