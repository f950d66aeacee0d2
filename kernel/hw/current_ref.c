// SPDX-License-Identifier: GPL-2.0-only
/*
 * A stepper driver's current reference, as the duty cycle of a filtered PWM.
 * Most PWM controllers sleep, so a real-time thread does the talking.
 */

#include <linux/cia402.h>
#include <linux/device.h>
#include <linux/kthread.h>
#include <linux/platform_data/cia402.h>
#include <linux/property.h>
#include <linux/pwm.h>
#include <linux/sched.h>

#include "compat.h"
#include "current_ref.h"
#include "property.h"

struct cia402_current_ref {
	struct device *dev;
	struct pwm_device *pwm;
	struct kthread_worker *worker;
	struct kthread_work work;
	u32 full_scale_ma;
	u32 wanted_ma;	/* written under the axis's lock, read by the worker */
	atomic_t failed;
};

static int apply(struct cia402_current_ref *ref, u32 current_ma)
{
	struct pwm_state state;

	/* Enabled even at 0: the level of a disabled PWM is undefined. */
	pwm_init_state(ref->pwm, &state);
	state.enabled = true;
	pwm_set_relative_duty_cycle(&state, min(current_ma, ref->full_scale_ma),
				    ref->full_scale_ma);
	return pwm_apply_might_sleep(ref->pwm, &state);
}

static void current_ref_work(struct kthread_work *work)
{
	struct cia402_current_ref *ref = container_of(work, struct cia402_current_ref, work);
	int err = apply(ref, READ_ONCE(ref->wanted_ma));

	if (err) {
		dev_err_ratelimited(ref->dev, "cannot set the current PWM: %pe\n", ERR_PTR(err));
		atomic_set(&ref->failed, 1);
	}
}

void cia402_current_ref_set(struct cia402_current_ref *ref, u32 current_ma)
{
	if (!ref || ref->wanted_ma == current_ma)
		return;

	WRITE_ONCE(ref->wanted_ma, current_ma);
	kthread_queue_work(ref->worker, &ref->work);
}

/* Reports each failure once. */
bool cia402_current_ref_failed(struct cia402_current_ref *ref)
{
	return ref && atomic_xchg(&ref->failed, 0);
}

void cia402_current_ref_flush(struct cia402_current_ref *ref)
{
	if (ref)
		kthread_flush_work(&ref->work);
}

static void destroy_worker(void *worker)
{
	kthread_destroy_worker(worker);
}

static struct pwm_device *get_pwm(struct device *dev)
{
	const struct cia402_platform_data *pdata = dev_get_platdata(dev);

	if (pdata)
		return pdata->current_pwm;
	return device_property_present(dev, "pwms") ? devm_pwm_get(dev, "current") : NULL;
}

static int setup(struct cia402_current_ref *ref)
{
	struct device *dev = ref->dev;
	u32 full_scale_ua = 0;
	int err;

	err = cia402_property_u32(dev, "current-full-scale-microamp", 1000, U32_MAX,
				  &full_scale_ua);
	if (err)
		return err;
	if (!full_scale_ua)
		return dev_err_probe(dev, -EINVAL,
				     "the current PWM needs current-full-scale-microamp\n");
	ref->full_scale_ma = full_scale_ua / 1000;

	err = apply(ref, 0);
	if (err)
		return dev_err_probe(dev, err, "cannot start the current PWM; check its period\n");

	kthread_init_work(&ref->work, current_ref_work);
	ref->worker = kthread_create_worker(0, "%s", dev_name(dev));
	if (IS_ERR(ref->worker))
		return PTR_ERR(ref->worker);
	sched_set_fifo(ref->worker->task);
	return devm_add_action_or_reset(dev, destroy_worker, ref->worker);
}

struct cia402_current_ref *devm_cia402_current_ref_create(struct device *dev,
							  struct cia402_board *board)
{
	struct pwm_device *pwm = get_pwm(dev);
	struct cia402_current_ref *ref;
	int err;

	if (!pwm)
		return NULL;
	if (IS_ERR(pwm))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(pwm),
					     "cannot get the PWM named \"current\"\n"));

	ref = devm_kzalloc(dev, sizeof(*ref), GFP_KERNEL);
	if (!ref)
		return ERR_PTR(-ENOMEM);
	ref->dev = dev;
	ref->pwm = pwm;

	err = setup(ref);
	if (err)
		return ERR_PTR(err);

	board->capabilities |= CIA402_CAP_CURRENT_CONTROL;
	return ref;
}
