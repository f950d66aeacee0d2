// SPDX-License-Identifier: GPL-2.0-only
/*
 * Bus voltage and temperature, from IIO channels. Reading them sleeps, so the
 * tick asks a worker, and counts how often it has asked since the last answer.
 * That catches a read which fails and one which never returns alike.
 *
 * The worker is SCHED_FIFO, which is cheaper to wake than SCHED_DEADLINE and keeps
 * interrupts off for less long. If it is ever starved, a second thread promotes it.
 */

#include <linux/cia402.h>
#include <linux/device.h>
#include <linux/iio/consumer.h>
#include <linux/property.h>

#include "property.h"
#include "sensors.h"
#include "worker.h"

/* A little under ten ticks, so that every tenth is sure to find it due. */
#define POLL_NS			(9500 * NSEC_PER_USEC)
#define TEMPERATURE_EVERY	5
#define MAX_UNANSWERED		20

/* The CSD MT's range: 24 to 48 V, with 10% to spare. */
#define DEFAULT_BUS_MIN_UV	21600000
#define DEFAULT_BUS_MAX_UV	52800000

struct sensor {
	struct iio_channel *channel;
	int value;
	atomic_t unanswered;
};

struct cia402_sensors {
	struct device *dev;
	struct sensor bus;
	struct sensor temperature;
	struct kthread_worker *worker;
	struct kthread_work work;
	struct kthread_worker *rescuer;
	struct kthread_work rescue;
	bool rescued;
	u64 due_ns;
};

/* Reads the sensor once it has been asked for @every times. */
static int read_sensor(struct sensor *sensor, int every)
{
	int value, err;

	if (!IS_REACHABLE(CONFIG_IIO) || !sensor->channel ||
	    atomic_read(&sensor->unanswered) < every)
		return 0;

	err = iio_read_channel_processed(sensor->channel, &value);
	if (err < 0)
		return err;
	WRITE_ONCE(sensor->value, value);
	atomic_set_release(&sensor->unanswered, 0);
	return 0;
}

static void sensors_work(struct kthread_work *work)
{
	struct cia402_sensors *sensors = container_of(work, struct cia402_sensors, work);

	read_sensor(&sensors->bus, 1);
	read_sensor(&sensors->temperature, TEMPERATURE_EVERY);
}

static void rescue_work(struct kthread_work *work)
{
	struct cia402_sensors *sensors = container_of(work, struct cia402_sensors, rescue);

	cia402_worker_reserve(sensors->dev, sensors->worker);
}

/* Returns whether the sensor is lost. */
static bool ask(struct sensor *sensor)
{
	return sensor->channel && !atomic_add_unless(&sensor->unanswered, 1, MAX_UNANSWERED);
}

void cia402_sensors_poll(struct cia402_sensors *sensors, u64 now_ns,
			 struct cia402_sensor_sample *sample)
{
	if (now_ns >= sensors->due_ns) {
		bool bus_lost = ask(&sensors->bus), temperature_lost = ask(&sensors->temperature);

		sample->lost = bus_lost || temperature_lost;
		sensors->due_ns = now_ns + POLL_NS;
		if (!kthread_queue_work(sensors->worker, &sensors->work) && !sensors->rescued)
			sensors->rescued = kthread_queue_work(sensors->rescuer, &sensors->rescue);
	}
	sample->bus_mv = READ_ONCE(sensors->bus.value);
	sample->temperature_mc = READ_ONCE(sensors->temperature.value);
}

void cia402_sensors_flush(struct cia402_sensors *sensors)
{
	kthread_flush_work(&sensors->rescue);
	kthread_flush_work(&sensors->work);
}

static int get_sensor(struct device *dev, const char *name, struct sensor *sensor)
{
	bool described = device_property_match_string(dev, "io-channel-names", name) >= 0;
	struct iio_channel *channel = ERR_PTR(-ENODEV);
	int err;

	if (IS_REACHABLE(CONFIG_IIO))
		channel = devm_iio_channel_get(dev, name);
	if (channel == ERR_PTR(-ENODEV) && !described)
		return 0;
	if (IS_ERR(channel))
		return dev_err_probe(dev, PTR_ERR(channel), "cannot get the %s channel\n", name);

	sensor->channel = channel;
	err = read_sensor(sensor, 0);
	return err ? dev_err_probe(dev, err, "cannot read the %s channel\n", name) : 0;
}

static int setup(struct cia402_sensors *sensors, struct cia402_board *board)
{
	u32 min_uv = DEFAULT_BUS_MIN_UV, max_uv = DEFAULT_BUS_MAX_UV;
	struct device *dev = sensors->dev;
	int err;

	err = get_sensor(dev, "bus-voltage", &sensors->bus) ?:
	      get_sensor(dev, "temperature", &sensors->temperature) ?:
	      cia402_property_u32(dev, "bus-min-microvolt", 0, U32_MAX, &min_uv) ?:
	      cia402_property_u32(dev, "bus-max-microvolt", 0, U32_MAX, &max_uv);
	if (err)
		return err;
	if (min_uv >= max_uv)
		return dev_err_probe(dev, -EINVAL, "bus-min-microvolt must be below the maximum\n");

	board->bus_min_mv = min_uv / 1000;
	board->bus_max_mv = max_uv / 1000;
	board->capabilities |= (sensors->bus.channel ? CIA402_CAP_BUS_VOLTAGE : 0) |
			       (sensors->temperature.channel ? CIA402_CAP_TEMPERATURE : 0);
	return 0;
}

struct cia402_sensors *devm_cia402_sensors_create(struct device *dev, struct cia402_board *board)
{
	struct cia402_sensors *sensors = devm_kzalloc(dev, sizeof(*sensors), GFP_KERNEL);
	int err;

	if (!sensors)
		return ERR_PTR(-ENOMEM);
	sensors->dev = dev;

	err = setup(sensors, board);
	if (err)
		return ERR_PTR(err);
	if (!sensors->bus.channel && !sensors->temperature.channel)
		return NULL;

	kthread_init_work(&sensors->work, sensors_work);
	sensors->worker = devm_cia402_worker_create(dev, "sensors");
	if (IS_ERR(sensors->worker))
		return ERR_CAST(sensors->worker);

	kthread_init_work(&sensors->rescue, rescue_work);
	sensors->rescuer = devm_cia402_worker_create(dev, "rescue");
	if (IS_ERR(sensors->rescuer))
		return ERR_CAST(sensors->rescuer);
	cia402_worker_reserve(dev, sensors->rescuer);
	return sensors;
}
