// SPDX-License-Identifier: GPL-2.0-only
/* What a two-phase stage finds out at probe: its motor, its supply and how often it can update. */

#include <linux/cia402.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/property.h>

#include "property.h"
#include "two_phase_config.h"

/* At the top speed. With any fewer, the motor is no longer microstepped. */
#define UPDATES_PER_CYCLE	8
#define MAX_WORKER_RATE_HZ	10000
#define TRIALS			8
#define MIN_SUPPLY_MV		1000

/* Few and far apart, so that a board gets the same one at each boot. */
static const u32 rates_hz[] = { 20000, 10000, 4000, 2000, 1000, 500 };

/* The property is in units @scale times as small as @value. */
static int read_required(struct device *dev, const char *name, u32 scale, u32 max, u32 *value)
{
	int err;

	if (!device_property_present(dev, name))
		return dev_err_probe(dev, -EINVAL, "this two-phase stage needs %s\n", name);
	err = cia402_property_u32(dev, name, scale, max * scale, value);
	*value /= scale;
	return err;
}

static int read_windings(struct device *dev, struct cia402_windings *w)
{
	return read_required(dev, "winding-resistance-micro-ohms", 1000, CIA402_MAX_RESISTANCE_MOHM,
			     &w->resistance_mohm) ?:
	       read_required(dev, "winding-inductance-microhenry", 1, CIA402_MAX_INDUCTANCE_UH,
			     &w->inductance_uh) ?:
	       read_required(dev, "max-current-microamp", 1000, CIA402_MAX_CURRENT_MA,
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
		err = read_required(dev, "supply-microvolt", 1000, CIA402_MAX_SUPPLY_MV,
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

/* The shortest of a few. The lines are off, so no current flows. */
static int time_update(struct cia402_h_bridges *bridges, u64 *shortest_ns)
{
	/* The PWM core skips a call that changes nothing. */
	struct cia402_phase_voltages v = { .amplitude_mv = 1 };
	unsigned int trial;
	int err = 0;

	*shortest_ns = U64_MAX;
	for (trial = 1; trial <= TRIALS && !err; trial++) {
		u64 began = ktime_get_ns();

		v.uv[0] = trial * MIN_SUPPLY_MV;
		v.uv[1] = v.uv[0];
		err = cia402_h_bridges_set_duty(bridges, 0, &v, MIN_SUPPLY_MV) ?:
		      cia402_h_bridges_set_duty(bridges, 1, &v, MIN_SUPPLY_MV);
		*shortest_ns = min(*shortest_ns, ktime_get_ns() - began);
	}
	return cia402_h_bridges_zero(bridges) ?: err;
}

/* An update may take half of its time, and comes no more often than the PWMs can show it. */
static int choose_rate(struct device *dev, struct cia402_h_bridges *bridges, u32 *rate_hz)
{
	u32 limit_hz = bridges->atomic ? rates_hz[0] : MAX_WORKER_RATE_HZ, wanted_hz = limit_hz;
	u64 update_ns, needed_ns;
	unsigned int i;
	int err;

	err = cia402_property_u32(dev, "max-update-rate-hz", rates_hz[ARRAY_SIZE(rates_hz) - 1],
				  U32_MAX, &wanted_hz);
	if (err)
		return err;
	err = time_update(bridges, &update_ns);
	if (err)
		return dev_err_probe(dev, err, "cannot set the phase PWMs\n");

	needed_ns = max3(2 * update_ns, bridges->phases[0].state.period,
			 bridges->phases[1].state.period);
	for (i = 0; i < ARRAY_SIZE(rates_hz); i++) {
		*rate_hz = rates_hz[i];
		if (*rate_hz <= min(limit_hz, wanted_hz) && NSEC_PER_SEC / *rate_hz >= needed_ns)
			return 0;
	}
	return dev_err_probe(dev, -EINVAL,
			     "setting the phase PWMs takes %llu ns; 1 ms is the most\n", update_ns);
}

int cia402_two_phase_configure(struct device *dev, struct cia402_h_bridges *bridges,
			       struct cia402_two_phase_config *config, struct cia402_board *board)
{
	int err = read_windings(dev, &config->windings) ?: read_supply(dev, config, board) ?:
		  choose_rate(dev, bridges, &board->update_rate_hz);

	if (err)
		return err;

	config->period_ns = NSEC_PER_SEC / board->update_rate_hz;
	board->capabilities |= CIA402_CAP_CURRENT_CONTROL;
	board->max_pulse_rate = board->update_rate_hz;
	board->pulses_per_rev = UPDATES_PER_CYCLE * CIA402_CYCLES_PER_REV;
	return 0;
}
