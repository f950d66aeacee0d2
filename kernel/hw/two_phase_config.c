// SPDX-License-Identifier: GPL-2.0-only
/* What a two-phase stage finds out at probe: its motor, its supply and how often it can update. */

#include <linux/cia402.h>
#include <linux/device.h>

#include "property.h"
#include "two_phase_config.h"

/* At the top speed. With any fewer, the motor is no longer microstepped. */
#define UPDATES_PER_CYCLE	8
#define MAX_RATE_HZ		20000
#define MIN_SUPPLY_MV		1000

static int read_windings(struct device *dev, struct cia402_windings *w)
{
	return cia402_property_required(dev, "winding-resistance-micro-ohms", 1000,
					CIA402_MAX_RESISTANCE_MOHM, &w->resistance_mohm) ?:
	       cia402_property_required(dev, "winding-inductance-microhenry", 1,
					CIA402_MAX_INDUCTANCE_UH, &w->inductance_uh) ?:
	       cia402_property_required(dev, "max-current-microamp", 1000, CIA402_MAX_CURRENT_MA,
					&w->max_current_ma) ?:
	       cia402_property_u32(dev, "back-emf-microvolt-per-rpm", 0, CIA402_MAX_BACK_EMF_UV,
				   &w->back_emf_uv);
}

static int read_supply(struct device *dev, struct cia402_two_phase_config *config,
		       const struct cia402_board *board)
{
	u32 drop_uv = 0;
	int err = 0;

	config->measured = board->capabilities & CIA402_CAP_BUS_VOLTAGE;
	if (config->measured)
		config->lowest_mv = min_t(u32, board->bus_min_mv, CIA402_MAX_SUPPLY_MV);
	else
		err = cia402_property_required(dev, "supply-microvolt", 1000, CIA402_MAX_SUPPLY_MV,
					       &config->lowest_mv);
	if (!err)
		err = cia402_property_u32(dev, "bridge-drop-microvolt", 0, U32_MAX, &drop_uv);
	if (err)
		return err;

	config->drop_mv = drop_uv / 1000;
	if (config->lowest_mv < config->drop_mv + MIN_SUPPLY_MV)
		return dev_err_probe(dev, -EINVAL, "%s must be 1 V above bridge-drop-microvolt\n",
				     config->measured ? "bus-min-microvolt" : "supply-microvolt");
	return 0;
}

static int choose_rate(struct device *dev, struct cia402_pwm_bank *bank, u32 *rate_hz)
{
	u64 update_ns;
	int rate = cia402_pwm_bank_time(dev, bank, &update_ns) ?:
		   cia402_pwm_bank_rate(dev, bank, update_ns, MAX_RATE_HZ);

	if (!rate)
		return dev_err_probe(dev, -EINVAL,
				     "setting the phase PWMs takes %llu ns; 1 ms is the most\n",
				     update_ns);
	*rate_hz = rate;
	return min(rate, 0);
}

int cia402_two_phase_configure(struct device *dev, struct cia402_h_bridges *bridges,
			       struct cia402_two_phase_config *config, struct cia402_board *board)
{
	int err = read_windings(dev, &config->windings) ?: read_supply(dev, config, board) ?:
		  choose_rate(dev, &bridges->bank, &board->update_rate_hz);

	if (err)
		return err;

	config->period_ns = NSEC_PER_SEC / board->update_rate_hz;
	board->capabilities |= CIA402_CAP_CURRENT_CONTROL;
	board->max_pulse_rate = board->update_rate_hz;
	board->pulses_per_rev = UPDATES_PER_CYCLE * CIA402_CYCLES_PER_REV;
	return 0;
}
