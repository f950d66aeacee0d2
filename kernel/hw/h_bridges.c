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
#include <linux/property.h>

#include "h_bridges.h"
#include "property.h"

static int sign_for(const struct cia402_h_bridges *bridges, unsigned int phase,
		    const struct cia402_phase_voltages *v)
{
	return (bridges->fast_decay ? v->negative_current[phase] : v->uv[phase] < 0) ? -1 : 1;
}

int cia402_h_bridges_set_duty(struct cia402_h_bridges *bridges, unsigned int phase,
			      const struct cia402_phase_voltages *v, u32 supply_mv)
{
	s32 supply_uv = supply_mv * 1000, uv = sign_for(bridges, phase, v) * v->uv[phase];
	u64 period_ns = bridges->bank.states[phase].period;

	if (bridges->fast_decay && v->amplitude_mv)
		uv = (supply_uv + uv) / 2;
	uv = clamp(uv, 0, supply_uv);
	return cia402_pwm_bank_set(&bridges->bank, phase,
				   DIV_ROUND_CLOSEST_ULL(period_ns * uv, supply_uv));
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

int devm_cia402_h_bridges_init(struct device *dev, struct cia402_h_bridges *bridges)
{
	static const char *const names[] = { "phase-a", "phase-b" };

	bridges->fast_decay = device_property_read_bool(dev, "fast-decay");
	return cia402_property_gpio(dev, "enable", GPIOD_OUT_LOW, &bridges->enable) ?:
	       get_lines(dev, bridges, 0) ?: get_lines(dev, bridges, 1) ?:
	       devm_cia402_pwm_bank_init(dev, &bridges->bank, names, ARRAY_SIZE(names));
}
