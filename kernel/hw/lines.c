// SPDX-License-Identifier: GPL-2.0-only
/* The digital inputs and outputs, the STO channels, EDM, the brake chopper and the fan. */

#include <linux/bitmap.h>
#include <linux/cia402.h>
#include <linux/device.h>
#include <linux/property.h>

#include "edges.h"
#include "lines.h"
#include "property.h"

#define S4_INPUTS	2
#define S4_OUTPUTS	3

/* After O0 to O13. */
enum {
	EDM = CIA402_MAX_OUTPUTS,
	CHOPPER,
	FAN,
	OUTPUT_LINES
};

/* A line that the board does not have is NULL, which gpiolib reads as low and does not write. */
struct cia402_lines {
	struct gpio_desc *in[CIA402_LINES];
	struct gpio_desc *out[OUTPUT_LINES];
	struct cia402_edges edges[CIA402_LINES];
	unsigned long wired;	/* of the inputs */
	u32 levels;
};

u32 cia402_lines_read(struct cia402_lines *lines)
{
	unsigned int line;
	u32 levels = 0;

	/* An error reads as low: an open limit switch, or STO. */
	for_each_set_bit(line, &lines->wired, CIA402_LINES)
		if (gpiod_get_value(lines->in[line]) > 0)
			levels |= BIT(line);
	return levels;
}

void cia402_lines_apply(struct cia402_lines *lines, const struct cia402_output *out)
{
	u32 levels = out->outputs | out->edm << EDM | out->chopper << CHOPPER | out->fan << FAN;
	unsigned long changed = lines->levels ^ levels;
	unsigned int line;

	for_each_set_bit(line, &changed, OUTPUT_LINES)
		gpiod_set_value(lines->out[line], levels >> line & 1);
	lines->levels = levels;
}

/* Without a lock. Low locks the brake, and nobody is left to watch the chopper's resistor. */
void cia402_lines_panic(struct cia402_lines *lines)
{
	unsigned int line;

	for (line = 0; line < FAN; line++)
		gpiod_set_value(lines->out[line], 0);
}

int devm_cia402_lines_listen(struct device *dev, struct cia402_lines *lines, irq_handler_t handler,
			     void *data)
{
	unsigned int line;
	int err;

	/* One that is muted is still read by each tick. */
	for_each_set_bit(line, &lines->wired, CIA402_LINES) {
		lines->edges[line] = (struct cia402_edges){ handler, data };
		err = devm_cia402_edges_listen(dev, line < CIA402_MAX_INPUTS ? "input" : "sto",
					       lines->in[line], &lines->edges[line]);
		if (err)
			return err;
	}
	return 0;
}

static int read_layout(struct device *dev, struct cia402_board *board)
{
	const char *layout = "94";

	device_property_read_string(dev, "io-layout", &layout);
	if (!strcmp(layout, "s4"))
		board->capabilities |= CIA402_CAP_S4_LAYOUT;
	else if (strcmp(layout, "94"))
		return dev_err_probe(dev, -EINVAL, "io-layout must be \"94\" or \"s4\"\n");
	return 0;
}

static int setup(struct device *dev, struct cia402_lines *lines, struct cia402_board *board)
{
	int inputs, outputs, sto, err;
	bool s4;

	err = read_layout(dev, board) ?:
	      cia402_property_gpio(dev, "edm", GPIOD_OUT_LOW, &lines->out[EDM]) ?:
	      cia402_property_gpio(dev, "chopper", GPIOD_OUT_LOW, &lines->out[CHOPPER]) ?:
	      cia402_property_gpio(dev, "fan", GPIOD_OUT_LOW, &lines->out[FAN]);
	if (err)
		return err;
	s4 = board->capabilities & CIA402_CAP_S4_LAYOUT;

	inputs = cia402_property_gpios(dev, "input", GPIOD_IN, lines->in,
				       s4 ? S4_INPUTS : CIA402_MAX_INPUTS);
	if (inputs < 0)
		return inputs;
	outputs = cia402_property_gpios(dev, "output", GPIOD_OUT_LOW, lines->out,
					s4 ? S4_OUTPUTS : CIA402_MAX_OUTPUTS);
	if (outputs < 0)
		return outputs;
	sto = cia402_property_gpios(dev, "sto", GPIOD_IN, &lines->in[CIA402_MAX_INPUTS],
				    CIA402_STO_CHANNELS);
	if (sto < 0)
		return sto;
	if (sto != CIA402_STO_CHANNELS && (sto || lines->out[EDM]))
		return dev_err_probe(dev, -EINVAL, "sto-gpios needs both channels\n");
	if ((lines->out[CHOPPER] || lines->out[FAN]) && !(board->capabilities & CIA402_THREE_PHASE))
		return dev_err_probe(dev, -EINVAL,
				     "chopper-gpios and fan-gpios are for a three-phase stage\n");

	lines->wired = (BIT(inputs) - 1) | (sto ? CIA402_STO_LINES : 0);
	board->input_count = inputs;
	board->output_count = outputs;
	board->capabilities |= (sto ? CIA402_CAP_STO : 0) |
			       (lines->out[CHOPPER] ? CIA402_CAP_CHOPPER : 0);
	return 0;
}

struct cia402_lines *devm_cia402_lines_create(struct device *dev, struct cia402_board *board)
{
	struct cia402_lines *lines = devm_kzalloc(dev, sizeof(*lines), GFP_KERNEL);
	int err = lines ? setup(dev, lines, board) : -ENOMEM;

	return err ? ERR_PTR(err) : lines;
}
