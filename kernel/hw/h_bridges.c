// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two H-bridges, each with a PWM for the size of its voltage and lines for the sign.
 *
 * While its PWM is inactive, a bridge with slow decay shorts the winding, so the
 * duty cycle is the voltage's share of the supply. One with fast decay lets go, and
 * the diodes put the supply against the current: half the duty cycle is no voltage,
 * and the lines have to give the direction of the current.
 */

#include <linux/device.h>
#include <linux/math64.h>
#include <linux/platform_data/cia402.h>
#include <linux/property.h>

#include "compat.h"
#include "h_bridges.h"
#include "property.h"

/* Finer than this, a duty cycle in ns could not hold a microstep. */
#define MIN_PERIOD_NS	5000
#define MAX_PERIOD_NS	2000000

static int sign_for(const struct cia402_h_bridges *bridges, unsigned int phase,
		    const struct cia402_phase_voltages *v)
{
	return (bridges->fast_decay ? v->negative_current[phase] : v->uv[phase] < 0) ? -1 : 1;
}

static int apply(struct cia402_h_bridges *bridges, unsigned int phase, u64 duty_ns)
{
	struct cia402_h_bridge *bridge = &bridges->phases[phase];

	bridge->state.duty_cycle = duty_ns;
	if (bridges->atomic)
		return pwm_apply_atomic(bridge->pwm, &bridge->state);
	return pwm_apply_might_sleep(bridge->pwm, &bridge->state);
}

int cia402_h_bridges_set_duty(struct cia402_h_bridges *bridges, unsigned int phase,
			      const struct cia402_phase_voltages *v, u32 supply_mv)
{
	s32 supply_uv = supply_mv * 1000, uv = sign_for(bridges, phase, v) * v->uv[phase];
	u64 period_ns = bridges->phases[phase].state.period;

	if (bridges->fast_decay && v->amplitude_mv)
		uv = (supply_uv + uv) / 2;
	uv = clamp(uv, 0, supply_uv);
	return apply(bridges, phase, DIV_ROUND_CLOSEST_ULL(period_ns * uv, supply_uv));
}

int cia402_h_bridges_zero(struct cia402_h_bridges *bridges)
{
	int a = apply(bridges, 0, 0), b = apply(bridges, 1, 0);

	return a ?: b;
}

void cia402_h_bridges_set_polarity(struct cia402_h_bridges *bridges, unsigned int phase,
				   const struct cia402_phase_voltages *v)
{
	struct cia402_h_bridge *bridge = &bridges->phases[phase];
	int sign = sign_for(bridges, phase, v);

	if (bridge->sign == sign)
		return;
	bridge->sign = sign;
	gpiod_set_value(bridge->polarity[sign > 0], 0);
	gpiod_set_value(bridge->polarity[sign < 0], 1);
}

void cia402_h_bridges_enable(struct cia402_h_bridges *bridges)
{
	if (!bridges->enabled)
		gpiod_set_value(bridges->enable, 1);
	bridges->enabled = true;
}

/* Takes the supply off both windings, whatever the PWMs do. */
void cia402_h_bridges_cut(struct cia402_h_bridges *bridges)
{
	unsigned int phase;

	gpiod_set_value(bridges->enable, 0);
	bridges->enabled = false;
	for (phase = 0; phase < CIA402_PHASES; phase++) {
		gpiod_set_value(bridges->phases[phase].polarity[0], 0);
		gpiod_set_value(bridges->phases[phase].polarity[1], 0);
		bridges->phases[phase].sign = 0;
	}
}

static int get_lines(struct device *dev, struct cia402_h_bridges *bridges, unsigned int phase)
{
	const char *name = phase ? "polarity-b" : "polarity-a";
	int count = cia402_property_gpios(dev, name, GPIOD_OUT_LOW, bridges->phases[phase].polarity,
					  ARRAY_SIZE(bridges->phases[phase].polarity));

	if (!count)
		return dev_err_probe(dev, -EINVAL, "a two-phase stage needs %s-gpios\n", name);
	if (count == 1 && !bridges->enable)
		return dev_err_probe(dev, -EINVAL,
				     "no line can switch the bridge off: add enable-gpios, or a second line to %s-gpios\n",
				     name);
	return min(count, 0);
}

static int get_pwm(struct device *dev, struct cia402_h_bridge *bridge, unsigned int phase)
{
	const struct cia402_platform_data *pdata = dev_get_platdata(dev);
	const char *name = phase ? "phase-b" : "phase-a";

	bridge->pwm = pdata ? pdata->phase_pwms[phase] ?: ERR_PTR(-ENODEV) :
			      devm_pwm_get(dev, name);
	if (IS_ERR(bridge->pwm))
		return dev_err_probe(dev, PTR_ERR(bridge->pwm),
				     "cannot get the PWM named \"%s\"\n", name);

	/* Enabled even at 0: the level of a disabled PWM is undefined. */
	pwm_init_state(bridge->pwm, &bridge->state);
	bridge->state.enabled = true;
	if (bridge->state.period < MIN_PERIOD_NS || bridge->state.period > MAX_PERIOD_NS)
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
static bool suits_hard_irq(struct pwm_device *pwm, struct pwm_device *other)
{
	return !IS_ENABLED(CONFIG_PREEMPT_RT) && !pwm_might_sleep(pwm) &&
	       pwm->chip->npwm == (pwm->chip == other->chip ? 2 : 1);
}

int devm_cia402_h_bridges_init(struct device *dev, struct cia402_h_bridges *bridges)
{
	struct cia402_h_bridge *phases = bridges->phases;
	int err;

	err = cia402_property_gpio(dev, "enable", GPIOD_OUT_LOW, &bridges->enable) ?:
	      get_lines(dev, bridges, 0) ?: get_lines(dev, bridges, 1) ?:
	      get_pwm(dev, &phases[0], 0) ?: get_pwm(dev, &phases[1], 1);
	if (err)
		return err;

	err = cia402_h_bridges_zero(bridges);
	if (err)
		return dev_err_probe(dev, err, "cannot start the phase PWMs; check their period\n");

	bridges->fast_decay = device_property_read_bool(dev, "fast-decay");
	bridges->atomic = suits_hard_irq(phases[0].pwm, phases[1].pwm) &&
			  suits_hard_irq(phases[1].pwm, phases[0].pwm);
	return 0;
}
