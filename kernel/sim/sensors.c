// SPDX-License-Identifier: GPL-2.0-only
/* The board's ADC: bus voltage and temperature as IIO channels. */

#include <linux/delay.h>
#include <linux/iio/driver.h>
#include <linux/iio/iio.h>
#include <linux/iio/machine.h>

#include "board.h"

#define HANG_POLL_MS	10

static int sim_read_raw(struct iio_dev *iio, const struct iio_chan_spec *channel, int *value,
			int *value2, long mask)
{
	struct sim_board *board = iio_device_get_drvdata(iio);
	bool voltage = channel->type == IIO_VOLTAGE;
	s64 failure;

	for (;;) {
		raw_spin_lock_irq(&board->lock);
		*value = voltage ? board->knobs.bus_mv : board->knobs.temperature_mc;
		failure = voltage ? board->knobs.bus_sensor : board->knobs.temperature_sensor;
		raw_spin_unlock_irq(&board->lock);

		if (failure != SIM_SENSOR_HANGS || READ_ONCE(board->leaving))
			return failure ? -EIO : IIO_VAL_INT;
		msleep(HANG_POLL_MS);
	}
}

static const struct iio_info sim_iio_info = {
	.read_raw = sim_read_raw,
};

static const struct iio_chan_spec sim_channels[] = {
	{
		.type = IIO_VOLTAGE,
		.info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED),
		.datasheet_name = "bus-voltage",
	}, {
		.type = IIO_TEMP,
		.info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED),
		.datasheet_name = "temperature",
	},
};

int devm_sim_sensors_add(struct sim_board *board)
{
	struct iio_dev *iio = devm_iio_device_alloc(board->dev, 0);
	struct iio_map *maps;
	unsigned int i;

	maps = devm_kcalloc(board->dev, ARRAY_SIZE(sim_channels) + 1, sizeof(*maps), GFP_KERNEL);
	if (!iio || !maps)
		return -ENOMEM;

	for (i = 0; i < ARRAY_SIZE(sim_channels); i++) {
		maps[i].adc_channel_label = sim_channels[i].datasheet_name;
		maps[i].consumer_channel = sim_channels[i].datasheet_name;
		maps[i].consumer_dev_name = board->axis_name;
	}

	iio->name = "cia402-sim";
	iio->info = &sim_iio_info;
	iio->modes = INDIO_DIRECT_MODE;
	iio->channels = sim_channels;
	iio->num_channels = ARRAY_SIZE(sim_channels);
	iio_device_set_drvdata(iio, board);
	return devm_iio_device_register(board->dev, iio) ?:
	       devm_iio_map_array_register(board->dev, iio, maps);
}
