// SPDX-License-Identifier: GPL-2.0-only
/*
 * An axis joins a drive to its hardware. The tick and every transaction do the
 * same under one lock: sample, run the drive, apply its output.
 */

#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/irq_work.h>
#include <linux/kref.h>
#include <linux/panic_notifier.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "axis.h"
#include "compat.h"
#include "core/drive.h"
#include "core/exchange.h"
#include "core/transaction.h"
#include "encoder.h"
#include "hardware.h"
#include "lines.h"
#include "stage.h"
#include "step_engine.h"

/*
 * Up to this many missed ticks are made up, since the rotor has coasted on and
 * the field has to rejoin it. After a longer gap the profile slips instead.
 */
#define MAX_MADE_UP_TICKS	4
#define IDLE_TICKS		10
#define MAX_GIVE_WAY_NS		(CIA402_STAGE_LAG_NS / 5)

/*
 * Each axis ticks at its own point in the millisecond, and none at its start with
 * the kernel's tick, so that a pulse never has to wait for two ticks in a row.
 */
#define PHASES			8
#define PHASE_NS		(CIA402_TICK_NS / (PHASES + 1))

struct cia402_axis {
	struct kref kref;
	struct cia402_hardware hw;
	struct notifier_block panic;
	wait_queue_head_t waitqueue;
	u32 phase_ns;
	struct irq_work wake;	/* a wait queue's lock sleeps on PREEMPT_RT */

	/* Protects the rest, and the arming of the timer. */
	raw_spinlock_t lock;
	struct hrtimer timer;
	u64 tick_ns;		/* when the next tick is due */
	bool dozing;		/* and that is more than a tick away */
	u32 tick_took_ns;	/* the last one */
	bool gave_way;		/* it has been put off until after a step pulse */
	bool suspended;
	bool gone;		/* for good: the hardware may have been freed */
	u64 events_announced;
	struct cia402_drive drive;
};

static bool is_live(const struct cia402_axis *axis)
{
	return !axis->suspended && !READ_ONCE(axis->gone);
}

static void schedule_tick(struct cia402_axis *axis, u64 when_ns, bool dozing)
{
	axis->tick_ns = when_ns;
	axis->dozing = dozing;
	axis->gave_way = false;
	hrtimer_start(&axis->timer, ns_to_ktime(when_ns), HRTIMER_MODE_ABS_HARD);
}

static u64 next_tick_after(const struct cia402_axis *axis, u64 now_ns)
{
	u32 past_ns;

	div_u64_rem(now_ns + CIA402_TICK_NS - axis->phase_ns, CIA402_TICK_NS, &past_ns);
	return now_ns - past_ns + CIA402_TICK_NS;
}

static void apply(struct cia402_axis *axis)
{
	struct cia402_drive *d = &axis->drive;
	struct cia402_output out = cia402_drive_output(d);
	s64 lost = cia402_hardware_apply(&axis->hw, &out);

	if (lost)
		cia402_drive_rewind(d, lost);

	if (axis->dozing && !cia402_drive_idle(d))
		schedule_tick(axis, min(axis->tick_ns, next_tick_after(axis, d->in.now_ns)), false);

	if (axis->events_announced != d->events.head) {
		axis->events_announced = d->events.head;
		irq_work_queue(&axis->wake);
	}
}

static void count_timing(struct cia402_axis *axis, u64 began_ns)
{
	struct cia402_stage *stage = axis->hw.stage;
	struct cia402_lateness lateness;

	stage->ops->take_lateness(stage, &lateness);
	cia402_timing_add_lateness(&axis->drive, &lateness);
	axis->tick_took_ns = ktime_get_ns() - began_ns;
	cia402_timing_add_tick(&axis->drive, axis->tick_took_ns);
}

static void run_due_ticks(struct cia402_axis *axis)
{
	struct cia402_drive *d = &axis->drive;
	struct cia402_stage *stage = axis->hw.stage;
	u64 due_ns = axis->tick_ns, now_ns;

	cia402_hardware_poll(&axis->hw, &d->in);
	cia402_encoders_poll();
	now_ns = d->in.now_ns;
	/* A transaction on another CPU has set the timer anew while we waited for the lock. */
	if (now_ns < due_ns)
		return;
	if (now_ns - due_ns >= (MAX_MADE_UP_TICKS + 1) * CIA402_TICK_NS) {
		if (d->trajectory.velocity)
			cia402_timing_add_overruns(d, div_u64(now_ns - due_ns, CIA402_TICK_NS));
		due_ns = now_ns;
	}

	axis->dozing = false;
	for (;;) {
		s32 distance = cia402_drive_tick(d, due_ns);

		apply(axis);
		if (distance)
			stage->ops->move(stage, distance, due_ns + CIA402_STAGE_LAG_NS);
		if (due_ns + CIA402_TICK_NS > now_ns)
			break;
		due_ns += CIA402_TICK_NS;
		cia402_hardware_sample(&axis->hw, &d->in);
	}

	if (cia402_drive_idle(d)) {
		due_ns += (IDLE_TICKS - 1) * CIA402_TICK_NS;
		schedule_tick(axis, next_tick_after(axis, due_ns), true);
	} else {
		schedule_tick(axis, due_ns + CIA402_TICK_NS, false);
		count_timing(axis, now_ns);
	}
}

/* A tick has time to spare and a step pulse has none, so one that is near goes first. */
static bool give_way(struct cia402_axis *axis)
{
	u32 needed_ns = min_t(u32, 2 * axis->tick_took_ns, MAX_GIVE_WAY_NS);
	u64 pulse_ns = cia402_step_engine_next_wake();

	if (axis->gave_way || pulse_ns >= axis->tick_ns + needed_ns)
		return false;

	axis->gave_way = true;
	hrtimer_start(&axis->timer, ns_to_ktime(max(pulse_ns + 1, axis->tick_ns)),
		      HRTIMER_MODE_ABS_HARD);
	return true;
}

/* It restarts itself with hrtimer_start(), which unlike a forward may race with another start. */
static enum hrtimer_restart tick(struct hrtimer *timer)
{
	struct cia402_axis *axis = container_of(timer, struct cia402_axis, timer);

	raw_spin_lock(&axis->lock);
	if (is_live(axis) && !give_way(axis)) {
		cia402_encoders_poll();
		run_due_ticks(axis);
		cia402_encoders_poll();
	}
	raw_spin_unlock(&axis->lock);
	return HRTIMER_NORESTART;
}

static void commit(struct cia402_axis *axis)
{
	if (is_live(axis)) {
		cia402_drive_update(&axis->drive);
		apply(axis);
	}
}

/* Takes the position in the interrupt itself, for homing and the touch probe. */
static irqreturn_t input_irq(int irq, void *data)
{
	struct cia402_axis *axis = data;

	raw_spin_lock(&axis->lock);
	if (is_live(axis))
		cia402_hardware_poll(&axis->hw, &axis->drive.in);
	commit(axis);
	raw_spin_unlock(&axis->lock);
	return IRQ_HANDLED;
}

/* Returns 0, the errno of a refused transfer, or -ENODEV. */
int cia402_axis_transfer(struct cia402_axis *axis, struct cia402_transaction *t)
{
	int err = -ENODEV;

	cia402_transaction_resolve(t, axis->drive.board.capabilities);

	raw_spin_lock_irq(&axis->lock);
	if (is_live(axis)) {
		cia402_hardware_sample(&axis->hw, &axis->drive.in);
		cia402_transaction_begin(&axis->drive, t->flags);
		err = cia402_transaction_commit(&axis->drive, t);
		apply(axis);
		cia402_transaction_read(&axis->drive, t);
	}
	raw_spin_unlock_irq(&axis->lock);
	return err;
}

/* The same for one cycle of process data. */
int cia402_axis_exchange(struct cia402_axis *axis, struct cia402_exchange *x)
{
	int err = -ENODEV;

	raw_spin_lock_irq(&axis->lock);
	if (is_live(axis)) {
		cia402_hardware_sample(&axis->hw, &axis->drive.in);
		err = cia402_exchange_receive(&axis->drive, x);
		apply(axis);
		cia402_exchange_transmit(&axis->drive, x);
	}
	raw_spin_unlock_irq(&axis->lock);
	return err;
}

/* Takes the lock and returns the drive with a fresh sample, or NULL if the hardware has gone. */
struct cia402_drive *cia402_axis_begin(struct cia402_axis *axis) __acquires(&axis->lock)
{
	raw_spin_lock_irq(&axis->lock);
	if (!is_live(axis))
		return NULL;

	cia402_hardware_sample(&axis->hw, &axis->drive.in);
	return &axis->drive;
}

/* Follows each cia402_axis_begin(), whatever that returned. */
void cia402_axis_end(struct cia402_axis *axis) __releases(&axis->lock)
{
	commit(axis);
	raw_spin_unlock_irq(&axis->lock);
}

/* Cuts the power, sets @reason and waits until nothing runs any more. */
static void stop(struct cia402_axis *axis, bool *reason)
{
	struct cia402_drive *d = cia402_axis_begin(axis);

	if (d)
		cia402_drive_switch_off(d);
	commit(axis);
	WRITE_ONCE(*reason, true);
	cia402_axis_end(axis);

	if (d) {
		hrtimer_cancel(&axis->timer);
		cia402_hardware_flush(&axis->hw);
		irq_work_sync(&axis->wake);
	}
}

void cia402_axis_shutdown(struct cia402_axis *axis)
{
	stop(axis, &axis->gone);
	wake_up_all(&axis->waitqueue);
}

void cia402_axis_suspend(struct cia402_axis *axis)
{
	stop(axis, &axis->suspended);
}

void cia402_axis_resume(struct cia402_axis *axis)
{
	raw_spin_lock_irq(&axis->lock);
	axis->suspended = false;
	schedule_tick(axis, next_tick_after(axis, ktime_get_ns()), false);
	raw_spin_unlock_irq(&axis->lock);
}

/* Another CPU may have been stopped with the lock held. panic() can turn interrupts back on. */
static int on_panic(struct notifier_block *nb, unsigned long action, void *data)
{
	struct cia402_axis *axis = container_of(nb, struct cia402_axis, panic);

	WRITE_ONCE(axis->gone, true);
	cia402_hardware_panic(&axis->hw);
	return NOTIFY_DONE;
}

bool cia402_axis_gone(struct cia402_axis *axis)
{
	return READ_ONCE(axis->gone);
}

const struct cia402_board *cia402_axis_board(struct cia402_axis *axis)
{
	return &axis->drive.board;
}

const char *cia402_axis_string(struct cia402_axis *axis, const struct cia402_object *object)
{
	const char *text;

	raw_spin_lock_irq(&axis->lock);
	text = cia402_od_string(&axis->drive.od, object);
	raw_spin_unlock_irq(&axis->lock);
	return text;
}

enum cia402_state cia402_axis_state(struct cia402_axis *axis)
{
	enum cia402_state state;

	raw_spin_lock_irq(&axis->lock);
	state = axis->drive.state.shown;
	raw_spin_unlock_irq(&axis->lock);
	return state;
}

wait_queue_head_t *cia402_axis_waitqueue(struct cia402_axis *axis)
{
	return &axis->waitqueue;
}

u64 cia402_axis_event_count(struct cia402_axis *axis)
{
	u64 count;

	raw_spin_lock_irq(&axis->lock);
	count = axis->drive.events.head;
	raw_spin_unlock_irq(&axis->lock);
	return count;
}

/* The axis's lock also protects @cursor. */
bool cia402_axis_next_event(struct cia402_axis *axis, u64 *cursor, struct cia402_event *event)
{
	bool found;

	raw_spin_lock_irq(&axis->lock);
	found = cia402_events_next(&axis->drive.events, cursor, event);
	raw_spin_unlock_irq(&axis->lock);
	return found;
}

void cia402_axis_set_reading(struct cia402_axis *axis, struct cia402_scope_reader *reader,
			     bool reading)
{
	struct cia402_scope *scope = &axis->drive.scope;

	raw_spin_lock_irq(&axis->lock);
	if (reader->reading != reading) {
		*reader = (struct cia402_scope_reader){ reading, scope->head };
		scope->readers += reading ? 1 : -1;
	}
	raw_spin_unlock_irq(&axis->lock);
}

bool cia402_axis_next_record(struct cia402_axis *axis, struct cia402_scope_reader *reader,
			     struct cia402_record *record)
{
	bool found;

	raw_spin_lock_irq(&axis->lock);
	found = cia402_scope_next(&axis->drive.scope, &reader->cursor, record);
	raw_spin_unlock_irq(&axis->lock);
	return found;
}

static void wake_readers(struct irq_work *work)
{
	struct cia402_axis *axis = container_of(work, struct cia402_axis, wake);

	wake_up_interruptible_poll(&axis->waitqueue, EPOLLIN | EPOLLRDNORM);
}

struct cia402_axis *cia402_axis_get(struct cia402_axis *axis)
{
	kref_get(&axis->kref);
	return axis;
}

static void release(struct kref *kref)
{
	kvfree(container_of(kref, struct cia402_axis, kref));
}

void cia402_axis_put(struct cia402_axis *axis)
{
	kref_put(&axis->kref, release);
}

static void destroy(void *data)
{
	struct cia402_axis *axis = data;

	cia402_axis_shutdown(axis);
	atomic_notifier_chain_unregister(&panic_notifier_list, &axis->panic);
	cia402_axis_put(axis);
}

struct cia402_axis *devm_cia402_axis_create(struct device *dev)
{
	static atomic_t created;
	struct cia402_board board = { };
	struct cia402_hardware hw;
	struct cia402_axis *axis;
	int err;

	err = devm_cia402_hardware_init(dev, &hw, &board);
	if (err)
		return ERR_PTR(err);

	axis = kvzalloc(sizeof(*axis), GFP_KERNEL);
	if (!axis)
		return ERR_PTR(-ENOMEM);
	kref_init(&axis->kref);
	axis->hw = hw;
	axis->phase_ns = ((u32)atomic_inc_return(&created) % PHASES + 1) * PHASE_NS;
	axis->panic.notifier_call = on_panic;
	init_waitqueue_head(&axis->waitqueue);
	init_irq_work(&axis->wake, wake_readers);
	raw_spin_lock_init(&axis->lock);
	hrtimer_setup(&axis->timer, tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);

	raw_spin_lock_irq(&axis->lock);
	cia402_hardware_poll(&axis->hw, &axis->drive.in);
	cia402_drive_init(&axis->drive, &board);
	apply(axis);
	raw_spin_unlock_irq(&axis->lock);

	cia402_axis_resume(axis);
	atomic_notifier_chain_register(&panic_notifier_list, &axis->panic);
	err = devm_add_action_or_reset(dev, destroy, axis) ?:
	      devm_cia402_lines_listen(dev, hw.lines, input_irq, axis);
	return err ? ERR_PTR(err) : axis;
}
