// SPDX-License-Identifier: GPL-2.0-only
/* Builds each virtual board and describes its axis, as a device tree would. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "board.h"
#include "compat.h"

#define MAX_AXES	8
#define DIR_TIME_NS	2000
/* The current of a stage that has no reference from the drive. */
#define TRIMMER_MA	2800
#define BUS_MV		48000
#define CLOCK_READINGS	2000

#define COMMON_PROPERTIES	6
#define STAGE_PROPERTIES	6

static unsigned int axes = 1;
module_param(axes, uint, 0444);
MODULE_PARM_DESC(axes, "Number of axes, 1 to 8 (default 1)");

static char *stage = "step-dir";
module_param(stage, charp, 0444);
MODULE_PARM_DESC(stage, "Power stage: step-dir (default) or two-phase");

static char *motor = "physical";
module_param(motor, charp, 0444);
MODULE_PARM_DESC(motor, "physical (default), or ideal, which follows every pulse");

static unsigned int pulse_ns = 1000;
module_param(pulse_ns, uint, 0444);
MODULE_PARM_DESC(pulse_ns, "Shortest step pulse and gap that the stage takes (default 1000)");

static struct sim_config config = {
	.encoder = true,
	.encoder_cpr = 400,
	.pulses_per_rev = SIM_UNITS_PER_REV,
};

module_param_named(encoder, config.encoder, bool, 0444);
MODULE_PARM_DESC(encoder, "Fit an encoder (default 1)");
module_param_named(encoder_reversed, config.encoder_reversed, bool, 0444);
MODULE_PARM_DESC(encoder_reversed, "Its A and B are swapped (default 0)");
module_param_named(encoder_cpr, config.encoder_cpr, uint, 0444);
MODULE_PARM_DESC(encoder_cpr, "Lines of the encoder, 1 to 4096 (default 400)");
module_param_named(pulses_per_rev, config.pulses_per_rev, uint, 0444);
MODULE_PARM_DESC(pulses_per_rev, "Microstep setting of the stage (default 12800)");
module_param_named(l298, config.l298, bool, 0444);
MODULE_PARM_DESC(l298, "Bridges with two polarity lines, no enable and fast decay (default 0)");
module_param_named(sleeping_pwm, config.sleeping_pwm, bool, 0444);
MODULE_PARM_DESC(sleeping_pwm, "Make the bridges' PWM chip one that sleeps (default 0)");
module_param_named(spare_pwm, config.spare_pwm, bool, 0444);
MODULE_PARM_DESC(spare_pwm, "Give the PWM chip a third channel (default 0)");
module_param_named(both_edges, config.both_edges, bool, 0444);
MODULE_PARM_DESC(both_edges, "The stage steps on both edges (default 0)");
module_param_named(edge_log, config.edge_log, uint, 0444);
MODULE_PARM_DESC(edge_log, "Pulses whose times are kept, up to 1000000 (default 0)");
module_param_named(keep_awake, config.keep_awake, bool, 0444);
MODULE_PARM_DESC(keep_awake, "Keep the CPU from idling while the motor turns (default 0)");
module_param_named(s4, config.s4, bool, 0444);
MODULE_PARM_DESC(s4, "Lay out inputs and outputs as a CSD MT S4 does (default 0)");
module_param_named(bare, config.bare, bool, 0444);
MODULE_PARM_DESC(bare, "Wire nothing but the stage (default 0)");
module_param_named(sleeping_gpio, config.sleeping_gpio, bool, 0444);
MODULE_PARM_DESC(sleeping_gpio, "Make the GPIO chip one that sleeps (default 0)");

static bool describe = true;
module_param(describe, bool, 0444);
MODULE_PARM_DESC(describe, "0 leaves it to another module to describe the axis (default 1)");

static char *without = "";
module_param(without, charp, 0444);
MODULE_PARM_DESC(without, "A property, or the GPIOs of a name, to leave out of the description");

static struct platform_device *boards[MAX_AXES];
static struct dentry *debugfs_root;

static void stop_timer(void *timer)
{
	hrtimer_cancel(timer);
}

int devm_sim_timer_add(struct sim_board *board, struct hrtimer *timer,
		       enum hrtimer_restart (*function)(struct hrtimer *))
{
	hrtimer_setup(timer, function, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	return devm_add_action_or_reset(board->dev, stop_timer, timer);
}

static void remove_lookups(void *table)
{
	gpiod_remove_lookup_table(table);
}

static int devm_add_lookups(struct sim_board *board)
{
	const bool full = !config.bare, bridges = config.two_phase;
	const struct {
		const char *name;
		enum sim_pin first;
		unsigned int count;
	} lines[] = {
		{ "step", SIM_STEP, !bridges },
		{ "dir", SIM_DIR, !bridges },
		{ "polarity-a", SIM_POLARITY_A, bridges + config.l298 },
		{ "polarity-b", SIM_POLARITY_B, bridges + config.l298 },
		{ "enable", SIM_ENABLE, !config.l298 },
		{ "fault", SIM_FAULT, full },
		{ "encoder-a", SIM_ENCODER_A, config.encoder },
		{ "encoder-b", SIM_ENCODER_B, config.encoder },
		{ "encoder-index", SIM_ENCODER_INDEX, config.encoder },
		{ "input", SIM_INPUT_0, full * (config.s4 ? 2 : SIM_IO_LINES) },
		{ "output", SIM_OUTPUT_0, full * (config.s4 ? 3 : SIM_IO_LINES) },
		{ "sto", SIM_STO_1, full * 2 },
		{ "edm", SIM_EDM, full },
	};
	struct gpiod_lookup_table *table;
	unsigned int i, index, used = 0;

	table = devm_kzalloc(board->dev, struct_size(table, table, SIM_PIN_COUNT + 1), GFP_KERNEL);
	if (!table)
		return -ENOMEM;
	table->dev_id = board->axis_name;

	for (i = 0; i < ARRAY_SIZE(lines); i++)
		for (index = 0; index < lines[i].count && strcmp(lines[i].name, without); index++)
			table->table[used++] = (struct gpiod_lookup){
				.key = board->pins.chip.label,
				.chip_hwnum = lines[i].first + index,
				.con_id = lines[i].name,
				.idx = index,
			};
	gpiod_add_lookup_table(table);
	return devm_add_action_or_reset(board->dev, remove_lookups, table);
}

static void remove_axis(void *data)
{
	struct platform_device *pdev = data;
	struct sim_board *board = dev_get_drvdata(pdev->dev.parent);

	/* The driver waits for a sensor that hangs. */
	WRITE_ONCE(board->leaving, true);
	platform_device_unregister(pdev);
}

static void describe_step_dir(struct property_entry *next)
{
	*next++ = PROPERTY_ENTRY_U32("step-pulse-ns", pulse_ns);
	*next++ = PROPERTY_ENTRY_U32("dir-setup-ns", DIR_TIME_NS);
	*next++ = PROPERTY_ENTRY_U32("dir-hold-ns", DIR_TIME_NS);
	*next++ = PROPERTY_ENTRY_U32("pulses-per-revolution", config.pulses_per_rev);
	*next++ = PROPERTY_ENTRY_U32("current-full-scale-microamp", SIM_FULL_SCALE_MA * 1000);
	if (config.both_edges)
		*next++ = PROPERTY_ENTRY_BOOL("step-on-both-edges");
}

static void describe_two_phase(struct property_entry *next)
{
	*next++ = PROPERTY_ENTRY_U32("winding-resistance-micro-ohms", SIM_RESISTANCE_OHM * 1000000);
	*next++ = PROPERTY_ENTRY_U32("winding-inductance-microhenry", SIM_INDUCTANCE_MH * 1000);
	*next++ = PROPERTY_ENTRY_U32("back-emf-microvolt-per-rpm", SIM_BACK_EMF_UV_PER_RPM);
	*next++ = PROPERTY_ENTRY_U32("max-current-microamp", SIM_FULL_SCALE_MA * 1000);
	if (config.bare)
		*next++ = PROPERTY_ENTRY_U32("supply-microvolt", BUS_MV * 1000);
	if (config.l298)
		*next++ = PROPERTY_ENTRY_BOOL("fast-decay");
}

static void leave_out(struct property_entry *from, const char *name)
{
	while (from->name && strcmp(from->name, name))
		from++;
	for (; from->name; from++)
		from[0] = from[1];
}

static int devm_add_axis(struct sim_board *board, int id, const char *label,
			 const struct cia402_platform_data *pdata)
{
	struct property_entry properties[COMMON_PROPERTIES + STAGE_PROPERTIES + 1] = {
		PROPERTY_ENTRY_STRING("label", label),
		PROPERTY_ENTRY_STRING("stage", stage),
		PROPERTY_ENTRY_STRING("io-layout", config.s4 ? "s4" : "94"),
		PROPERTY_ENTRY_U32("product-code", 402),
		PROPERTY_ENTRY_U32("revision-number", 1),
		PROPERTY_ENTRY_U32("unit-number", 100000 + id),
	};
	const struct platform_device_info info = {
		.parent = board->dev,
		.name = "cia402",
		.id = id,
		.data = pdata,
		.size_data = sizeof(*pdata),
		.properties = properties,
	};
	struct platform_device *pdev;

	if (config.two_phase)
		describe_two_phase(&properties[COMMON_PROPERTIES]);
	else
		describe_step_dir(&properties[COMMON_PROPERTIES]);
	leave_out(properties, without);

	pdev = platform_device_register_full(&info);
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);
	return devm_add_action_or_reset(board->dev, remove_axis, pdev);
}

static int devm_populate(struct device *dev, int id)
{
	struct sim_board *board = devm_kzalloc(dev, sizeof(*board), GFP_KERNEL);
	struct cia402_platform_data pdata = { };
	char name[12], label[16];
	int err;

	if (!board)
		return -ENOMEM;
	board->dev = dev;
	board->config = config;
	board->knobs = (struct sim_knobs){
		.hard_stops = { -SIM_MAX_SHAFT, SIM_MAX_SHAFT },
		.home_switch = { 1, 0 },
		.limits = { 1, 0 },
		.probe_switch = { 1, 0 },
		.sto = 3,
		.stopwatch = 1,
		.bus_mv = BUS_MV,
		.pwm_delay_us = 50,
		.temperature_mc = 25000,
		.friction_mnm = 2,
		.inertia_gcm2 = 600,
		.min_pulse_ns = pulse_ns,
		.min_gap_ns = pulse_ns,
		.min_setup_ns = DIR_TIME_NS,
		.min_hold_ns = DIR_TIME_NS,
	};
	board->driver.reference_ma = config.bare ? TRIMMER_MA : 0;
	snprintf(board->axis_name, sizeof(board->axis_name), "cia402.%d", id);
	raw_spin_lock_init(&board->lock);
	sim_wiring_init(board);
	sim_bridges_discharge(board);
	dev_set_drvdata(dev, board);

	err = devm_sim_awake_add(board) ?: devm_sim_gpio_add(board) ?: devm_sim_motor_add(board) ?:
	      devm_sim_leds_add(board) ?: devm_sim_generator_add(board) ?:
	      devm_sim_pwm_add(board, &pdata);
	if (!err && !config.bare)
		err = devm_sim_sensors_add(board);
	if (err)
		return err;

	snprintf(name, sizeof(name), "%d", id);
	snprintf(label, sizeof(label), "sim%d", id);
	err = devm_sim_latency_add(board) ?: devm_sim_debugfs_add(board, debugfs_root, name);
	if (err || !describe)
		return err;
	return devm_add_lookups(board) ?: devm_add_axis(board, id, label, &pdata);
}

/*
 * The board's device has no driver: a GPIO chip below one pins its module while
 * a line is in use, and the board could then never be pulled out.
 */
static int add_board(int id)
{
	struct platform_device *pdev = platform_device_register_simple("cia402-sim", id, NULL, 0);

	if (IS_ERR(pdev))
		return PTR_ERR(pdev);
	if (!devres_open_group(&pdev->dev, pdev, GFP_KERNEL)) {
		platform_device_unregister(pdev);
		return -ENOMEM;
	}
	boards[id] = pdev;
	return devm_populate(&pdev->dev, id);
}

static void remove_boards(void)
{
	int id;

	for (id = MAX_AXES - 1; id >= 0; id--) {
		if (!boards[id])
			continue;
		devres_release_group(&boards[id]->dev, boards[id]);
		platform_device_unregister(boards[id]);
	}
	debugfs_remove(debugfs_root);
}

/* 0 if the clock ticks faster than it can be read, else its tick. */
static u32 __init measure_clock_resolution(void)
{
	u64 last, smallest = U32_MAX;
	bool stood_still = false;
	unsigned int i;

	local_irq_disable();
	last = ktime_get_ns();
	for (i = 0; i < CLOCK_READINGS; i++) {
		u64 now = ktime_get_ns();

		if (now == last)
			stood_still = true;
		else
			smallest = min(smallest, now - last);
		last = now;
		ndelay(1);
	}
	local_irq_enable();
	return stood_still ? smallest : 0;
}

static const char * __init check_parameters(void)
{
	if (axes < 1 || axes > MAX_AXES)
		return "axes must be from 1 to 8";
	if (strcmp(stage, "step-dir") && !config.two_phase)
		return "stage must be step-dir or two-phase";
	if (config.l298 && !config.two_phase)
		return "l298 needs stage=two-phase";
	if (config.two_phase && (config.both_edges || config.pulses_per_rev != SIM_UNITS_PER_REV))
		return "both_edges and pulses_per_rev need stage=step-dir";
	if (strcmp(motor, "physical") && strcmp(motor, "ideal"))
		return "motor must be physical or ideal";
	if (config.encoder_cpr < 1 || config.encoder_cpr > 4096)
		return "encoder_cpr must be from 1 to 4096";
	if (config.pulses_per_rev < 1 || config.pulses_per_rev > S32_MAX / 4)
		return "pulses_per_rev must be from 1 to 536870911";
	if (config.edge_log > 1000000)
		return "edge_log must be 1000000 at most";
	return NULL;
}

static int __init sim_init(void)
{
	const char *problem;
	int id, err = 0;

	config.two_phase = !strcmp(stage, "two-phase");
	problem = check_parameters();
	if (problem) {
		pr_err("%s\n", problem);
		return -EINVAL;
	}
	config.encoder &= !config.bare;
	config.sleeping_pwm |= !config.two_phase;
	config.ideal = !strcmp(motor, "ideal");
	config.clock_resolution_ns = measure_clock_resolution();

	debugfs_root = debugfs_create_dir("cia402-sim", NULL);
	for (id = 0; id < axes && !err; id++)
		err = add_board(id);
	if (err)
		remove_boards();
	return err;
}
module_init(sim_init);

static void __exit sim_exit(void)
{
	remove_boards();
}
module_exit(sim_exit);

MODULE_DESCRIPTION("Virtual motor board for the CiA 402 drive");
MODULE_LICENSE("GPL");
