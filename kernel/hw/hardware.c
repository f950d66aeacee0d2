// SPDX-License-Identifier: GPL-2.0-only
/* The parts that a board's description names, as one. */

#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/property.h>

#include "encoder.h"
#include "hardware.h"
#include "leds.h"
#include "lines.h"
#include "property.h"
#include "sensors.h"
#include "stage.h"

/* The part of a sample that changes from one moment to the next. */
void cia402_hardware_sample(struct cia402_hardware *hw, struct cia402_sample *sample)
{
	sample->now_ns = ktime_get_ns();
	sample->stage_fault = gpiod_get_value(hw->fault);
	hw->stage->ops->sample(hw->stage, sample);
	if (hw->encoder)
		cia402_encoder_sample(hw->encoder, &sample->encoder);
}

/* All of it. A transaction can do without the rest: an input that changes has its interrupt. */
void cia402_hardware_poll(struct cia402_hardware *hw, struct cia402_sample *sample)
{
	cia402_hardware_sample(hw, sample);
	sample->lines = cia402_lines_read(hw->lines);
	if (hw->sensors)
		cia402_sensors_poll(hw->sensors, sample->now_ns, &sample->sensors);
}

/* Returns the fine units that the stage lost by a cut of its power. */
s64 cia402_hardware_apply(struct cia402_hardware *hw, const struct cia402_output *out)
{
	/* The lines first, so that a fault locks the brake before the current goes. */
	cia402_lines_apply(hw->lines, out);
	cia402_leds_apply(hw->leds, out->leds);
	return hw->stage->ops->apply(hw->stage, out);
}

/* With the power off and the tick stopped: turns the outputs off and waits for the workers. */
void cia402_hardware_flush(struct cia402_hardware *hw)
{
	cia402_lines_apply(hw->lines, &(struct cia402_output){ });
	hw->stage->ops->flush(hw->stage);
	if (hw->sensors)
		cia402_sensors_flush(hw->sensors);
}

void cia402_hardware_panic(struct cia402_hardware *hw)
{
	cia402_lines_panic(hw->lines);
	hw->stage->ops->panic(hw->stage);
}

static struct cia402_stage *create_stage(struct device *dev, struct cia402_board *board)
{
	static const struct {
		const char *name;
		struct cia402_stage *(*create)(struct device *dev, struct cia402_board *board);
	} stages[] = {
		{ "step-dir", devm_cia402_step_dir_create },
		{ "two-phase", devm_cia402_two_phase_create },
	};
	const char *name = "";
	unsigned int i;

	device_property_read_string(dev, "stage", &name);
	for (i = 0; i < ARRAY_SIZE(stages); i++) {
		board->stage = stages[i].name;
		if (!strcmp(name, board->stage))
			return stages[i].create(dev, board);
	}
	return ERR_PTR(dev_err_probe(dev, -EINVAL,
				     "stage must be \"step-dir\" or \"two-phase\"\n"));
}

int devm_cia402_hardware_init(struct device *dev, struct cia402_hardware *hw,
			      struct cia402_board *board)
{
	if (!IS_ENABLED(CONFIG_HIGH_RES_TIMERS))
		return dev_err_probe(dev, -EOPNOTSUPP, "the kernel lacks CONFIG_HIGH_RES_TIMERS\n");

	hw->sensors = devm_cia402_sensors_create(dev, board);
	if (IS_ERR(hw->sensors))
		return PTR_ERR(hw->sensors);
	hw->stage = create_stage(dev, board);
	if (IS_ERR(hw->stage))
		return PTR_ERR(hw->stage);
	hw->lines = devm_cia402_lines_create(dev, board);
	if (IS_ERR(hw->lines))
		return PTR_ERR(hw->lines);
	hw->encoder = devm_cia402_encoder_create(dev, board);
	if (IS_ERR(hw->encoder))
		return PTR_ERR(hw->encoder);
	hw->leds = devm_cia402_leds_create(dev);
	if (IS_ERR(hw->leds))
		return PTR_ERR(hw->leds);

	return cia402_property_gpio(dev, "fault", GPIOD_IN, &hw->fault) ?:
	       cia402_property_u32(dev, "product-code", 0, U32_MAX, &board->product_code) ?:
	       cia402_property_u32(dev, "revision-number", 0, U32_MAX, &board->revision_number) ?:
	       cia402_property_u32(dev, "unit-number", 0, U32_MAX, &board->serial_number);
}
