// SPDX-License-Identifier: GPL-2.0-only
/* The cia402 class, and the numbering and lifetime of its devices. */

#include <linux/ctype.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "core/drive.h"
#include "device.h"
#include "hw/axis.h"

#define MAX_AXES	64

static bool persist;
module_param(persist, bool, 0644);
MODULE_PARM_DESC(persist, "Axes cannot be enabled until their parameters are restored");

/* The axis numbers that have had a keeper, and so have parameters to wait for after a rebind. */
static DECLARE_BITMAP(kept, MAX_AXES);

static dev_t first_devt;
static DEFINE_IDA(numbers);

static struct class cia402_class = {
	.name = "cia402",
	.dev_groups = cia402_groups,
};

static void device_release(struct device *dev)
{
	struct cia402_device *device = to_cia402_device(dev);

	cia402_axis_put(device->axis);
	kfree(device);
}

/* The number is free at once, so that a rebound axis gets it back while old files are open. */
static void device_remove(void *data)
{
	struct cia402_device *device = data;

	cdev_device_del(&device->cdev, &device->dev);
	ida_free(&numbers, MINOR(device->dev.devt));
	put_device(&device->dev);
}

static int read_label(struct cia402_device *device, struct device *parent)
{
	const char *label = dev_name(&device->dev);

	device_property_read_string(parent, "label", &label);
	if (strscpy(device->label, label, sizeof(device->label)) < 0)
		return dev_err_probe(parent, -EINVAL, "label is longer than %zu bytes\n",
				     sizeof(device->label) - 1);

	/* It goes into logs, terminals and a sysfs file of one line. */
	for (; *label; label++)
		if (isascii(*label) && iscntrl(*label))
			return dev_err_probe(parent, -EINVAL, "label has a control character\n");
	return 0;
}

void cia402_device_is_kept(struct cia402_device *device)
{
	set_bit(MINOR(device->dev.devt), kept);
}

static void await_parameters(struct cia402_axis *axis)
{
	struct cia402_drive *d = cia402_axis_begin(axis);

	if (d)
		cia402_storage_await(d);
	cia402_axis_end(axis);
}

/* Adds cia402-@number, or takes the lowest free number if that is negative. */
int devm_cia402_device_add(struct device *parent, struct cia402_axis *axis, int number)
{
	struct cia402_device *device;
	int err;

	number = ida_alloc_range(&numbers, max(number, 0),
				 number < 0 ? MAX_AXES - 1 : min(number, MAX_AXES - 1), GFP_KERNEL);
	if (number < 0)
		return dev_err_probe(parent, number, "no free axis number below %d\n", MAX_AXES);

	if (READ_ONCE(persist) || test_bit(number, kept))
		await_parameters(axis);

	device = kzalloc(sizeof(*device), GFP_KERNEL);
	if (!device) {
		err = -ENOMEM;
		goto free_number;
	}
	device->axis = cia402_axis_get(axis);
	device->dev.class = &cia402_class;
	device->dev.parent = parent;
	device->dev.devt = first_devt + number;
	device->dev.release = device_release;
	device_initialize(&device->dev);
	cdev_init(&device->cdev, &cia402_fops);
	device->cdev.owner = THIS_MODULE;

	err = dev_set_name(&device->dev, "cia402-%d", number) ?: read_label(device, parent) ?:
	      cdev_device_add(&device->cdev, &device->dev);
	if (!err)
		return devm_add_action_or_reset(parent, device_remove, device);

	put_device(&device->dev);
free_number:
	ida_free(&numbers, number);
	return err;
}

int __init cia402_class_init(void)
{
	int err;

	err = cia402_sysfs_init();
	if (err)
		return err;

	err = alloc_chrdev_region(&first_devt, 0, MAX_AXES, "cia402");
	if (err)
		goto exit_sysfs;

	err = class_register(&cia402_class);
	if (!err)
		return 0;

	unregister_chrdev_region(first_devt, MAX_AXES);
exit_sysfs:
	cia402_sysfs_exit();
	return err;
}

void cia402_class_exit(void)
{
	class_unregister(&cia402_class);
	unregister_chrdev_region(first_devt, MAX_AXES);
	cia402_sysfs_exit();
}
