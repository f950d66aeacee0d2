// SPDX-License-Identifier: GPL-2.0-only
/* The PWM behind the stepper driver's current reference. It sleeps, as most do. */

#include <linux/delay.h>
#include <linux/of.h>
#include <linux/pwm.h>

#include "board.h"
#include "compat.h"

#define PERIOD_NS	50000
#define APPLY_US	50

static int sim_pwm_apply(struct pwm_chip *chip, struct pwm_device *pwm,
			 const struct pwm_state *state)
{
	struct sim_board *board = dev_get_drvdata(pwmchip_parent(chip));
	int err = 0;

	if (state->polarity != PWM_POLARITY_NORMAL)
		return -EINVAL;
	fsleep(APPLY_US);

	raw_spin_lock_irq(&board->lock);
	if (board->knobs.pwm_error) {
		err = -EIO;
	} else {
		board->driver.reference_ma =
			state->enabled ? pwm_get_relative_duty_cycle(state, SIM_FULL_SCALE_MA) : 0;
		sim_motor_wake(board);
	}
	raw_spin_unlock_irq(&board->lock);
	return err;
}

static const struct pwm_ops sim_pwm_ops = {
	.apply = sim_pwm_apply,
};

static void put_pwm(void *pwm)
{
	pwm_put(pwm);
}

/* Adds the chip and requests its channel. */
struct pwm_device *devm_sim_pwm_add(struct sim_board *board)
{
	const struct of_phandle_args args = { .args_count = 2, .args = { 0, PERIOD_NS } };
	struct pwm_chip *chip = compat_devm_pwmchip_alloc(board->dev);
	struct pwm_device *pwm;
	int err;

	if (IS_ERR(chip))
		return ERR_CAST(chip);
	chip->ops = &sim_pwm_ops;

	/* No owner: a module that held its own channel could not be unloaded. */
	err = __devm_pwmchip_add(board->dev, chip, NULL);
	if (err)
		return ERR_PTR(err);

	/* The one exported way to a channel of a given chip. It needs no device tree. */
	pwm = of_pwm_xlate_with_flags(chip, &args);
	if (IS_ERR(pwm))
		return pwm;

	err = devm_add_action_or_reset(board->dev, put_pwm, pwm);
	return err ? ERR_PTR(err) : pwm;
}
