// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl eds: the dictionary as an electronic data sheet, CiA 306 version 4.0. */

#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "ctl.h"

#define OBJECT_TYPE_VARIABLE	7
#define OBJECT_TYPE_ARRAY	8
#define OBJECT_TYPE_RECORD	9

enum group { MANDATORY, OPTIONAL, MANUFACTURER, GROUP_COUNT };

static const char *const group_names[] = {
	"MandatoryObjects", "OptionalObjects", "ManufacturerObjects",
};

static enum group group_of(uint16_t index)
{
	if (index == 0x1000 || index == 0x1001 || index == 0x1018)
		return MANDATORY;
	return index >= 0x2000 && index < 0x6000 ? MANUFACTURER : OPTIONAL;
}

/* The objects from @position on that have its index. */
static unsigned int rows_at(const struct cia402 *axis, unsigned int position)
{
	const struct cia402_object_info *first = cia402_object_at(axis, position), *object;
	unsigned int count = 0;

	while ((object = cia402_object_at(axis, position + count)) && object->index == first->index)
		count++;
	return count;
}

static const char *access_of(const struct cia402_object_info *object)
{
	if (object->flags & CIA402_OBJECT_WRITABLE)
		return object->flags & CIA402_OBJECT_MAPPABLE ? "rww" : "rw";
	return object->flags & CIA402_OBJECT_CONSTANT ? "const" : "ro";
}

static void print_number(FILE *out, const char *key, const struct cia402_object_info *object,
			 int64_t value)
{
	char text[CIA402_VALUE_SIZE];

	fprintf(out, "%s=%s\n", key, cia402_format_value(object, value, text));
}

static void print_variable(FILE *out, struct cia402 *axis, const struct cia402_object_info *object)
{
	char text[CIA402_STRING_SIZE];

	fprintf(out, "ParameterName=%s\nObjectType=0x%X\nDataType=0x%04X\nAccessType=%s\n",
		object->name, OBJECT_TYPE_VARIABLE, object->type, access_of(object));
	if (object->type == CIA402_TYPE_STRING) {
		fprintf(out, "DefaultValue=%s\n", read_string(axis, object, text));
	} else if (object->flags & CIA402_OBJECT_CONSTANT) {
		print_number(out, "DefaultValue", object, read_object(axis, object->name));
	} else if (object->flags & CIA402_OBJECT_WRITABLE) {
		print_number(out, "DefaultValue", object, object->default_value);
		print_number(out, "LowLimit", object, object->ranges[0].min);
		print_number(out, "HighLimit", object, object->ranges[object->range_count - 1].max);
	}
	fprintf(out, "PDOMapping=%d\n\n", !!(object->flags & CIA402_OBJECT_MAPPABLE));
}

/* CiA 301 makes a PDO mapping and the identity records, although their entries are all alike. */
static bool is_array(const struct cia402 *axis, unsigned int position, unsigned int count)
{
	const struct cia402_object_info *first = cia402_object_at(axis, position + 1);

	for (unsigned int i = 1; i < count; i++) {
		const struct cia402_object_info *object = cia402_object_at(axis, position + i);

		if (object->type != first->type || object->subindex != i)
			return false;
	}
	return first->index < 0x1018 || first->index > 0x1bff;
}

static void print_index(FILE *out, struct cia402 *axis, unsigned int position, unsigned int count)
{
	const struct cia402_object_info *object = cia402_object_at(axis, position);
	const char *suffix = strstr(object->name, "_entries");

	fprintf(out, "[%04X]\n", object->index);
	if (count == 1) {
		print_variable(out, axis, object);
		return;
	}

	fprintf(out, "ParameterName=%.*s\nObjectType=0x%X\nSubNumber=%u\n\n",
		suffix ? (int)(suffix - object->name) : CIA402_NAME_SIZE, object->name,
		is_array(axis, position, count) ? OBJECT_TYPE_ARRAY : OBJECT_TYPE_RECORD, count);
	for (unsigned int i = 0; i < count; i++) {
		object = cia402_object_at(axis, position + i);
		fprintf(out, "[%04Xsub%X]\n", object->index, object->subindex);
		print_variable(out, axis, object);
	}
}

static unsigned int count_indices(const struct cia402 *axis, bool (*fits)(uint16_t, int), int what)
{
	const struct cia402_object_info *object;
	unsigned int count = 0;

	for (unsigned int i = 0; (object = cia402_object_at(axis, i)); i += rows_at(axis, i))
		count += fits(object->index, what);
	return count;
}

static bool is_in_group(uint16_t index, int group)
{
	return (int)group_of(index) == group;
}

static bool is_pdo_from(uint16_t index, int first)
{
	return index >= first && index < first + 0x200;
}

static void print_group(FILE *out, struct cia402 *axis, enum group group)
{
	const struct cia402_object_info *object;
	unsigned int number = 0;

	fprintf(out, "[%s]\nSupportedObjects=%u\n", group_names[group],
		count_indices(axis, is_in_group, group));
	for (unsigned int i = 0; (object = cia402_object_at(axis, i)); i += rows_at(axis, i))
		if (group_of(object->index) == group)
			fprintf(out, "%u=0x%04X\n", ++number, object->index);
	fputc('\n', out);

	for (unsigned int i = 0; (object = cia402_object_at(axis, i)); i += rows_at(axis, i))
		if (group_of(object->index) == group)
			print_index(out, axis, i, rows_at(axis, i));
}

static void print_file_info(FILE *out)
{
	time_t now = time(NULL);
	char clock[16], date[16];
	struct tm parts;

	localtime_r(&now, &parts);
	strftime(clock, sizeof(clock), "%I:%M%p", &parts);
	strftime(date, sizeof(date), "%m-%d-%Y", &parts);
	fprintf(out, "[FileInfo]\nFileName=cia402.eds\nFileVersion=1\nFileRevision=0\n"
		     "EDSVersion=4.0\nDescription=Object dictionary of a cia402 axis\n"
		     "CreationTime=%s\nCreationDate=%s\nCreatedBy=cia402ctl " VERSION "\n\n",
		clock, date);
}

/* There is no CAN port, and so no bit rate. */
static void print_device_info(FILE *out, struct cia402 *axis)
{
	static const int rates[] = { 10, 20, 50, 125, 250, 500, 800, 1000 };
	char name[CIA402_STRING_SIZE];

	fprintf(out, "[DeviceInfo]\nVendorName=cia402\nVendorNumber=%lld\nProductName=%s\n"
		     "ProductNumber=%lld\nRevisionNumber=%lld\nOrderCode=\n",
		(long long)read_object(axis, "vendor_id"),
		read_string(axis, find_object(axis, "manufacturer_device_name"), name),
		(long long)read_object(axis, "product_code"),
		(long long)read_object(axis, "revision_number"));
	for (size_t i = 0; i < sizeof(rates) / sizeof(*rates); i++)
		fprintf(out, "BaudRate_%d=0\n", rates[i]);
	fprintf(out, "SimpleBootUpMaster=0\nSimpleBootUpSlave=1\nGranularity=8\n"
		     "DynamicChannelsSupported=0\nGroupMessaging=0\nNrOfRXPDO=%u\nNrOfTXPDO=%u\n"
		     "LSS_Supported=0\n\n[DummyUsage]\n",
		count_indices(axis, is_pdo_from, 0x1600), count_indices(axis, is_pdo_from, 0x1a00));
	for (int type = 1; type <= CIA402_TYPE_U32; type++)
		fprintf(out, "Dummy%04X=%d\n", type, type >= CIA402_TYPE_S8);
	fputs("\n[Comments]\nLines=0\n\n", out);
}

static void print_eds(FILE *out, void *axis)
{
	print_file_info(out);
	print_device_info(out, axis);
	for (enum group group = MANDATORY; group < GROUP_COUNT; group++)
		print_group(out, axis, group);
}

int command_eds(const struct call *call)
{
	struct cia402 *axis;
	int result;

	axis = open_axis(call->device, CIA402_OPEN_READ_ONLY);
	result = print_to_file(call->argc ? call->argv[0] : "-", print_eds, axis);
	cia402_close(axis);
	return result ? EXIT_FAILURE : EXIT_SUCCESS;
}
