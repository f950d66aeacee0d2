// SPDX-License-Identifier: GPL-2.0-only
/*
 * Bus voltage, temperature and the analog set-point, from IIO channels. Reading them
 * sleeps, so the tick asks a worker, and counts for how long it has asked in vain.
 * That catches a read which fails and one which never returns alike.
 *
 * The worker is SCHED_FIFO, which is cheaper to wake than SCHED_DEADLINE and keeps
 * interrupts off for less long. If it is ever starved, a second thread promotes it.
 */

#include <linux/cia402.h>
#include <linux/device.h>
#include <linux/iio/consumer.h>

#include "property.h"
#include "sensors.h"
#include "worker.h"

#define POLL_MS			10
#define PATIENCE_MS		200
#define TEMPERATURE_MS		50
/* A motor that brakes lifts the bus within milliseconds. */
#define FAST_POLL_MS		1
#define FAST_PATIENCE_MS	50
/* A poll is due a little early, so that its tick is sure to find it due. */
#define EARLY_NS		(NSEC_PER_MSEC / 2)

enum { BUS, SET_POINT, TEMPERATURE, SENSORS };

struct sensor {
	struct iio_channel *channel;
	int value;
	int patience_ms;
	atomic_t unanswered_ms;
};

struct cia402_sensors {
	struct device *dev;
	struct sensor all[SENSORS];
	struct kthread_worker *worker;
	struct kthread_work work;
	struct kthread_worker *rescuer;
	struct kthread_work rescue;
	bool rescued;
	struct kthread_worker *heat_worker;	/* or NULL, and the first does that too */
	struct kthread_work heat_work;
	u32 poll_ms;
	u64 polled_ns;
	int overdue_ms;		/* for which the work has waited for its worker */
};

/* Reads the sensor once it has been asked for @ms. */
static int read_sensor(struct sensor *sensor, int ms)
{
	int value, err;

	if (!IS_REACHABLE(CONFIG_IIO) || !sensor->channel ||
	    atomic_read(&sensor->unanswered_ms) < ms)
		return 0;

	err = iio_read_channel_processed(sensor->channel, &value);
	if (err < 0)
		return err;
	WRITE_ONCE(sensor->value, value);
	atomic_set_release(&sensor->unanswered_ms, 0);
	return 0;
}

static void sensors_work(struct kthread_work *work)
{
	struct cia402_sensors *sensors = container_of(work, struct cia402_sensors, work);

	read_sensor(&sensors->all[BUS], 1);
	read_sensor(&sensors->all[SET_POINT], 1);
	if (!sensors->heat_worker)
		read_sensor(&sensors->all[TEMPERATURE], TEMPERATURE_MS);
}

static void heat_work(struct kthread_work *work)
{
	struct cia402_sensors *sensors = container_of(work, struct cia402_sensors, heat_work);

	read_sensor(&sensors->all[TEMPERATURE], TEMPERATURE_MS);
}

static void rescue_work(struct kthread_work *work)
{
	struct cia402_sensors *sensors = container_of(work, struct cia402_sensors, rescue);

	cia402_worker_reserve(sensors->dev, sensors->worker, sensors->poll_ms);
}

/* Returns whether a sensor is lost. A tick that is late is not the sensors' fault. */
static bool ask(struct cia402_sensors *sensors, u64 since_ns)
{
	int ms = (u32)min_t(u64, since_ns + EARLY_NS, POLL_MS * NSEC_PER_MSEC) / NSEC_PER_MSEC;
	struct sensor *sensor;
	bool lost = false;

	for (sensor = sensors->all; sensor < sensors->all + SENSORS; sensor++) {
		if (atomic_read(&sensor->unanswered_ms) >= sensor->patience_ms)
			lost = true;
		else if (sensor->channel)
			atomic_add(ms, &sensor->unanswered_ms);
	}

	if (sensors->heat_worker &&
	    atomic_read(&sensors->all[TEMPERATURE].unanswered_ms) >= TEMPERATURE_MS)
		kthread_queue_work(sensors->heat_worker, &sensors->heat_work);

	if (kthread_queue_work(sensors->worker, &sensors->work))
		sensors->overdue_ms = 0;
	else if (!sensors->rescued)
		sensors->overdue_ms += ms;
	if (!sensors->rescued && sensors->overdue_ms >= POLL_MS)
		sensors->rescued = kthread_queue_work(sensors->rescuer, &sensors->rescue);
	return lost;
}

void cia402_sensors_poll(struct cia402_sensors *sensors, u64 now_ns,
			 struct cia402_sensor_sample *sample)
{
	if (now_ns - sensors->polled_ns + EARLY_NS >= (u64)sensors->poll_ms * NSEC_PER_MSEC) {
		sample->lost = ask(sensors, now_ns - sensors->polled_ns);
		sensors->polled_ns = now_ns;
	}
	sample->bus_mv = READ_ONCE(sensors->all[BUS].value);
	sample->set_point_mv = READ_ONCE(sensors->all[SET_POINT].value);
	sample->temperature_mc = READ_ONCE(sensors->all[TEMPERATURE].value);
}

void cia402_sensors_flush(struct cia402_sensors *sensors)
{
	kthread_flush_work(&sensors->rescue);
	kthread_flush_work(&sensors->work);
	kthread_flush_work(&sensors->heat_work);
}

static int setup(struct cia402_sensors *sensors, struct cia402_board *board, bool three_phase)
{
	static const struct {
		const char *name;
		u32 capability;
	} kinds[] = {
		[BUS] = { "bus-voltage", CIA402_CAP_BUS_VOLTAGE },
		[SET_POINT] = { "set-point", CIA402_CAP_ANALOG_INPUT },
		[TEMPERATURE] = { "temperature", CIA402_CAP_TEMPERATURE },
	};
	int i, err = 0;

	sensors->poll_ms = three_phase ? FAST_POLL_MS : POLL_MS;
	for (i = 0; i < SENSORS; i++) {
		struct sensor *sensor = &sensors->all[i];

		sensor->patience_ms = three_phase && i != TEMPERATURE ? FAST_PATIENCE_MS :
									PATIENCE_MS;
		if (three_phase || i != SET_POINT)
			err = cia402_property_channel(sensors->dev, kinds[i].name,
						      &sensor->channel);
		if (err)
			return err;
		err = read_sensor(sensor, 0);
		if (err)
			return dev_err_probe(sensors->dev, err, "cannot read the %s channel\n",
					     kinds[i].name);
		if (sensor->channel)
			board->capabilities |= kinds[i].capability;
	}
	return 0;
}

struct cia402_sensors *devm_cia402_sensors_create(struct device *dev, struct cia402_board *board,
						  bool three_phase)
{
	struct cia402_sensors *sensors = devm_kzalloc(dev, sizeof(*sensors), GFP_KERNEL);
	int err;

	if (!sensors)
		return ERR_PTR(-ENOMEM);
	sensors->dev = dev;

	err = setup(sensors, board, three_phase);
	if (err)
		return ERR_PTR(err);
	if (!sensors->all[BUS].channel && !sensors->all[SET_POINT].channel &&
	    !sensors->all[TEMPERATURE].channel)
		return NULL;

	kthread_init_work(&sensors->work, sensors_work);
	sensors->worker = devm_cia402_worker_create(dev, "sensors");
	if (IS_ERR(sensors->worker))
		return ERR_CAST(sensors->worker);

	/* A slow thermometer must not hold up the chopper. */
	kthread_init_work(&sensors->heat_work, heat_work);
	if (three_phase && sensors->all[TEMPERATURE].channel) {
		sensors->heat_worker = devm_cia402_worker_create(dev, "heat");
		if (IS_ERR(sensors->heat_worker))
			return ERR_CAST(sensors->heat_worker);
	}

	kthread_init_work(&sensors->rescue, rescue_work);
	sensors->rescuer = devm_cia402_worker_create(dev, "rescue");
	if (IS_ERR(sensors->rescuer))
		return ERR_CAST(sensors->rescuer);
	cia402_worker_reserve(dev, sensors->rescuer, POLL_MS);
	return sensors;
}
