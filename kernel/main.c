// SPDX-License-Identifier: GPL-2.0-only
/* The platform driver: one device an axis. */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>

#include "abi/device.h"
#include "compat.h"
#include "hw/axis.h"
#include "hw/step_engine.h"

static void stop_axis(void *axis)
{
	cia402_axis_shutdown(axis);
}

static int cia402_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct cia402_axis *axis;
	int err;

	axis = devm_cia402_axis_create(dev);
	if (IS_ERR(axis))
		return PTR_ERR(axis);
	platform_set_drvdata(pdev, axis);

	err = devm_cia402_device_add(dev, axis, pdev->id);
	if (err)
		return err;

	/* Registered last, so that the first thing an unbind does is to stop the motor. */
	return devm_add_action_or_reset(dev, stop_axis, axis);
}

static void cia402_shutdown(struct platform_device *pdev)
{
	cia402_axis_shutdown(platform_get_drvdata(pdev));
}

static int cia402_suspend(struct device *dev)
{
	cia402_axis_suspend(dev_get_drvdata(dev));
	return 0;
}

static int cia402_resume(struct device *dev)
{
	cia402_axis_resume(dev_get_drvdata(dev));
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(cia402_pm_ops, cia402_suspend, cia402_resume);

static const struct of_device_id cia402_of_match[] = {
	{ .compatible = "cia402-axis" },
	{ }
};
MODULE_DEVICE_TABLE(of, cia402_of_match);

static struct platform_driver cia402_driver = {
	.driver = {
		.name = "cia402",
		.of_match_table = cia402_of_match,
		.pm = pm_sleep_ptr(&cia402_pm_ops),
	},
	.probe = cia402_probe,
	.shutdown = cia402_shutdown,
};

static int __init cia402_init(void)
{
	int err;

	cia402_step_engine_init();
	err = cia402_class_init();
	if (err)
		return err;

	err = platform_driver_register(&cia402_driver);
	if (err)
		cia402_class_exit();
	return err;
}
module_init(cia402_init);

static void __exit cia402_exit(void)
{
	platform_driver_unregister(&cia402_driver);
	cia402_class_exit();
	cia402_step_engine_exit();
}
module_exit(cia402_exit);

MODULE_DESCRIPTION("CiA 402 motor drive");
MODULE_VERSION(CIA402_VERSION);
MODULE_LICENSE("GPL");
COMPAT_IMPORT_NS("IIO_CONSUMER");
MODULE_ALIAS("platform:cia402");
