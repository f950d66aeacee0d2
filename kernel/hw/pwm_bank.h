/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_PWM_BANK_H
#define CIA402_PWM_BANK_H

#include <linux/pwm.h>

#define CIA402_MAX_PWMS	3

/* The PWMs of a stage's phases. One caller at a time; the calls sleep unless @atomic. */
struct cia402_pwm_bank {
	unsigned int count;
	bool atomic;	/* they may be set in a hard interrupt */
	struct pwm_device *pwms[CIA402_MAX_PWMS];
	struct pwm_state states[CIA402_MAX_PWMS];
};

int devm_cia402_pwm_bank_init(struct device *dev, struct cia402_pwm_bank *bank,
			      const char *const *names, unsigned int count);
int cia402_pwm_bank_set(struct cia402_pwm_bank *bank, unsigned int phase, u64 duty_ns);
int cia402_pwm_bank_zero(struct cia402_pwm_bank *bank);

/* At probe, with the stage's lines off. */
int cia402_pwm_bank_time(struct device *dev, struct cia402_pwm_bank *bank, u64 *update_ns);
int cia402_pwm_bank_rate(struct device *dev, const struct cia402_pwm_bank *bank, u64 update_ns,
			 u32 most_hz);

#endif
