// SPDX-License-Identifier: GPL-2.0-only
/* /dev/cia402-N; include/uapi/linux/cia402.h is its specification. */

#include <linux/fs.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "core/drive.h"
#include "core/transaction.h"
#include "device.h"
#include "hw/axis.h"

#define WRITER_FLAGS	(CIA402_TRANSFER_FEED_WATCHDOG | CIA402_TRANSFER_RESTORE)
#define TRANSFER_FLAGS	(WRITER_FLAGS | CIA402_TRANSFER_STOP_ONLY)
#define EXCHANGE_FLAGS	(CIA402_TRANSFER_FEED_WATCHDOG | CIA402_TRANSFER_STOP_ONLY | \
			 CIA402_EXCHANGE_PEEK)

struct cia402_file {
	struct cia402_device *device;	/* pinned by the open cdev */
	u64 cursor;			/* of the next event */
	bool supervises;

	/* Under the axis's lock. */
	bool attends;
	u32 outputs;			/* to clear if it goes while it does */
	bool keeps;
	struct cia402_scope_reader reader;
};

static int cia402_open(struct inode *inode, struct file *file)
{
	struct cia402_device *device = container_of(inode->i_cdev, struct cia402_device, cdev);
	struct cia402_file *cf;

	if (cia402_axis_gone(device->axis))
		return -ENODEV;

	cf = kzalloc(sizeof(*cf), GFP_KERNEL);
	if (!cf)
		return -ENOMEM;
	cf->device = device;
	cf->cursor = cia402_axis_event_count(device->axis);
	file->private_data = cf;
	return stream_open(inode, file);
}

static int cia402_release(struct inode *inode, struct file *file)
{
	struct cia402_file *cf = file->private_data;

	if (cf->supervises || cf->attends || cf->keeps) {
		struct cia402_drive *d = cia402_axis_begin(cf->device->axis);

		if (d && cf->attends) {
			cia402_attendant_lost(d, cf->outputs);
			cia402_attendant_leave(d, cf);
		}
		if (d && cf->supervises)
			cia402_faults_abort_connection(d, CIA402_CAUSE_COMMUNICATION);
		if (d && cf->keeps)
			cia402_storage_detach(d);
		cia402_axis_end(cf->device->axis);
	}
	cia402_axis_set_reading(cf->device->axis, &cf->reader, false);
	kfree(cf);
	return 0;
}

static __poll_t readiness(struct cia402_file *cf)
{
	struct cia402_axis *axis = cf->device->axis;
	__poll_t mask = cia402_axis_gone(axis) ? EPOLLHUP | EPOLLERR : 0;

	if (cia402_axis_event_count(axis) != READ_ONCE(cf->cursor))
		mask |= EPOLLIN | EPOLLRDNORM;
	return mask;
}

static __poll_t cia402_poll(struct file *file, poll_table *wait)
{
	struct cia402_file *cf = file->private_data;

	poll_wait(file, cia402_axis_waitqueue(cf->device->axis), wait);
	return readiness(cf);
}

static ssize_t cia402_read(struct file *file, char __user *buffer, size_t size, loff_t *pos)
{
	struct cia402_file *cf = file->private_data;
	struct cia402_axis *axis = cf->device->axis;
	struct cia402_event event;
	size_t done = 0;

	if (size < sizeof(event))
		return -EINVAL;

	while (size - done >= sizeof(event)) {
		if (cia402_axis_next_event(axis, &cf->cursor, &event)) {
			if (copy_to_user(buffer + done, &event, sizeof(event)))
				return done ?: -EFAULT;
			done += sizeof(event);
		} else if (done) {
			break;
		} else if (cia402_axis_gone(axis)) {
			return -ENODEV;
		} else if (file->f_flags & O_NONBLOCK) {
			return -EAGAIN;
		} else if (wait_event_interruptible(*cia402_axis_waitqueue(axis), readiness(cf))) {
			return -ERESTARTSYS;
		}
	}
	return done;
}

static int ioctl_info(struct cia402_device *device, struct cia402_info __user *arg)
{
	const struct cia402_board *board = cia402_axis_board(device->axis);
	struct cia402_info info = {
		.abi_version = CIA402_ABI_VERSION,
		.capabilities = board->capabilities,
		.input_count = board->input_count,
		.output_count = board->output_count,
		.object_count = cia402_object_count,
		.max_entries = CIA402_MAX_ENTRIES,
	};

	strscpy(info.label, device->label, sizeof(info.label));
	return copy_to_user(arg, &info, sizeof(info)) ? -EFAULT : 0;
}

static int ioctl_object_info(struct cia402_axis *axis, struct cia402_object_info __user *arg)
{
	const struct cia402_board *board = cia402_axis_board(axis);
	const struct cia402_object *object;
	struct cia402_object_info info;
	u32 position;

	if (copy_from_user(&info, arg, sizeof(info)))
		return -EFAULT;
	if (memchr_inv(info.reserved, 0, sizeof(info.reserved)))
		return -EINVAL;
	if (info.position >= cia402_object_count)
		return -ENOENT;

	position = array_index_nospec(info.position, cia402_object_count);
	object = cia402_object_on(&cia402_objects[position], board->capabilities);
	info = (struct cia402_object_info){
		.position = position,
		.index = object->index,
		.subindex = object->subindex,
		.type = object->type,
		.flags = object->flags,
		.range_count = object->range_count,
		.default_value = cia402_object_default(object, board),
	};
	strscpy(info.name, object->name, sizeof(info.name));
	strscpy(info.unit, object->unit, sizeof(info.unit));
	memcpy(info.ranges, object->ranges, object->range_count * sizeof(*object->ranges));
	return copy_to_user(arg, &info, sizeof(info)) ? -EFAULT : 0;
}

static int check_entries(const struct cia402_transaction *t, bool may_write)
{
	unsigned int i;

	for (i = 0; i < t->count; i++) {
		const struct cia402_entry *entry = &t->entries[i];

		if (entry->op > CIA402_OP_BLOCK_WRITE || entry->reserved)
			return -EINVAL;
		if (entry->op == CIA402_OP_READ && entry->keep)
			return -EINVAL;
		if (entry->op != CIA402_OP_READ && !may_write)
			return -EBADF;
	}
	return 0;
}

static int ioctl_transfer(struct cia402_axis *axis, struct cia402_transfer __user *arg,
			  bool may_write)
{
	struct cia402_transfer transfer;
	struct cia402_transaction t;
	void __user *entries;
	size_t size;
	int err;

	if (copy_from_user(&transfer, arg, sizeof(transfer)))
		return -EFAULT;
	if (transfer.flags & ~TRANSFER_FLAGS ||
	    memchr_inv(transfer.reserved, 0, sizeof(transfer.reserved)))
		return -EINVAL;
	if (transfer.count > CIA402_MAX_ENTRIES)
		return -E2BIG;
	if (transfer.flags & WRITER_FLAGS && !may_write)
		return -EBADF;

	entries = u64_to_user_ptr(transfer.entries);
	size = transfer.count * sizeof(*t.entries);
	t.count = transfer.count;
	t.flags = transfer.flags;
	t.entries = kmalloc_array(t.count, sizeof(*t.entries) + sizeof(*t.objects), GFP_KERNEL);
	if (!t.entries)
		return -ENOMEM;
	t.objects = (void *)t.entries + size;

	err = copy_from_user(t.entries, entries, size) ? -EFAULT : check_entries(&t, may_write);
	if (!err)
		err = cia402_axis_transfer(axis, &t);
	if ((!err || err == -ECANCELED || err == -EBUSY) && copy_to_user(entries, t.entries, size))
		err = -EFAULT;

	kfree(t.entries);
	return err;
}

static int ioctl_exchange(struct cia402_axis *axis, struct cia402_exchange __user *arg,
			  bool may_write)
{
	struct cia402_exchange x;
	int err;

	if (copy_from_user(&x, arg, sizeof(x)))
		return -EFAULT;
	if (x.flags & ~EXCHANGE_FLAGS || x.pad || x.reserved[0] || x.reserved[1])
		return -EINVAL;
	if (x.flags != CIA402_EXCHANGE_PEEK && !may_write)
		return -EBADF;

	x.abort_code = 0;
	x.index = 0;
	x.subindex = 0;
	err = cia402_axis_exchange(axis, &x);
	return copy_to_user(arg, &x, sizeof(x)) ? -EFAULT : err;
}

static int ioctl_read_string(struct cia402_axis *axis, struct cia402_string __user *arg)
{
	const struct cia402_object *object;
	struct cia402_string string;

	if (copy_from_user(&string, arg, sizeof(string)))
		return -EFAULT;
	if (string.pad || string.reserved)
		return -EINVAL;

	object = cia402_object_find(string.index, string.subindex, &string.abort_code);
	if (object && object->type != CIA402_TYPE_STRING)
		string.abort_code = CIA402_ABORT_WRONG_TYPE;
	strscpy_pad(string.text, string.abort_code ? "" : cia402_axis_string(axis, object),
		    sizeof(string.text));
	if (copy_to_user(arg, &string, sizeof(string)))
		return -EFAULT;
	return string.abort_code ? -ECANCELED : 0;
}

static int ioctl_scope(struct cia402_file *cf, struct cia402_scope_read __user *arg)
{
	struct cia402_record __user *records;
	struct cia402_scope_read read;
	struct cia402_record record;
	unsigned int done;

	if (copy_from_user(&read, arg, sizeof(read)))
		return -EFAULT;
	if (read.flags || read.reserved[0] || read.reserved[1])
		return -EINVAL;

	records = u64_to_user_ptr(read.records);
	cia402_axis_set_reading(cf->device->axis, &cf->reader, true);
	for (done = 0; done < min_t(u32, read.count, CIA402_SCOPE_DEPTH); done++) {
		if (!cia402_axis_next_record(cf->device->axis, &cf->reader, &record))
			break;
		if (copy_to_user(&records[done], &record, sizeof(record)))
			return -EFAULT;
	}
	return done;
}

static int ioctl_attend(struct cia402_file *cf, struct cia402_attend __user *arg)
{
	struct cia402_attend attend;
	struct cia402_drive *d;
	int err = -ENODEV;

	if (copy_from_user(&attend, arg, sizeof(attend)))
		return -EFAULT;
	if (attend.outputs >> CIA402_MAX_OUTPUTS ||
	    memchr_inv(attend.reserved, 0, sizeof(attend.reserved)))
		return -EINVAL;

	d = cia402_axis_begin(cf->device->axis);
	if (d)
		err = cia402_attendant_call(d, cf, attend.timeout_ms, attend.outputs);
	if (!err || err == -ETIMEDOUT) {
		cf->attends = true;
		cf->outputs = attend.outputs;
	}
	cia402_axis_end(cf->device->axis);
	return err;
}

static int ioctl_release(struct cia402_file *cf)
{
	struct cia402_drive *d = cia402_axis_begin(cf->device->axis);

	WRITE_ONCE(cf->supervises, false);
	if (d) {
		cf->attends = false;
		cia402_attendant_leave(d, cf);
	}
	cia402_axis_end(cf->device->axis);
	return d ? 0 : -ENODEV;
}

static int ioctl_keep(struct cia402_file *cf)
{
	struct cia402_drive *d = cia402_axis_begin(cf->device->axis);
	int err = -ENODEV;

	if (d) {
		cf->keeps = cf->keeps || cia402_storage_attach(d);
		err = cf->keeps ? 0 : -EBUSY;
	}
	cia402_axis_end(cf->device->axis);

	if (!err)
		cia402_device_is_kept(cf->device);
	return err;
}

static int ioctl_report(struct cia402_file *cf, struct cia402_report __user *arg)
{
	struct cia402_report report;
	struct cia402_drive *d;
	int err = 0;

	if (copy_from_user(&report, arg, sizeof(report)))
		return -EFAULT;
	if (!report.type || report.type > CIA402_REPORT_DAMAGED ||
	    memchr_inv(report.reserved, 0, sizeof(report.reserved)))
		return -EINVAL;

	d = cia402_axis_begin(cf->device->axis);
	if (!d)
		err = -ENODEV;
	else if (!cf->keeps)
		err = -EPERM;
	else if (report.type == CIA402_REPORT_DAMAGED)
		cia402_storage_damaged(d);
	else
		cia402_storage_saved(d, report.request, report.type == CIA402_REPORT_SAVED);
	cia402_axis_end(cf->device->axis);
	return err;
}

static long cia402_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	bool may_write = file->f_mode & FMODE_WRITE;
	struct cia402_file *cf = file->private_data;
	void __user *argp = (void __user *)arg;

	if (cia402_axis_gone(cf->device->axis))
		return -ENODEV;

	switch (cmd) {
	case CIA402_IOC_INFO:
		return ioctl_info(cf->device, argp);
	case CIA402_IOC_OBJECT_INFO:
		return ioctl_object_info(cf->device->axis, argp);
	case CIA402_IOC_TRANSFER:
		return ioctl_transfer(cf->device->axis, argp, may_write);
	case CIA402_IOC_EXCHANGE:
		return ioctl_exchange(cf->device->axis, argp, may_write);
	case CIA402_IOC_READ_STRING:
		return ioctl_read_string(cf->device->axis, argp);
	case CIA402_IOC_SCOPE:
		return ioctl_scope(cf, argp);
	case CIA402_IOC_SUPERVISE:
		if (may_write)
			WRITE_ONCE(cf->supervises, true);
		return may_write ? 0 : -EBADF;
	case CIA402_IOC_ATTEND:
		return may_write ? ioctl_attend(cf, argp) : -EBADF;
	case CIA402_IOC_RELEASE:
		return may_write ? ioctl_release(cf) : -EBADF;
	case CIA402_IOC_KEEP:
		return may_write ? ioctl_keep(cf) : -EBADF;
	case CIA402_IOC_REPORT:
		return ioctl_report(cf, argp);
	default:
		return -ENOTTY;
	}
}

const struct file_operations cia402_fops = {
	.owner = THIS_MODULE,
	.open = cia402_open,
	.release = cia402_release,
	.read = cia402_read,
	.poll = cia402_poll,
	.unlocked_ioctl = cia402_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
