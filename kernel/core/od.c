// SPDX-License-Identifier: GPL-2.0-only
/* Describing, finding and storing the objects that objects.h lists. */

#include <linux/kernel.h>
#include <linux/limits.h>

#include "od.h"

#define REPORT	0
#define COMMAND	CIA402_OBJECT_WRITABLE
#define SETTING	(CIA402_OBJECT_WRITABLE | CIA402_OBJECT_STORABLE)
#define SETUP	(SETTING | CIA402_OBJECT_NOT_WHILE_ENABLED)

#define U8_MIN	0
#define U16_MIN	0

#define SPAN(first, last)	{ .min = (first), .max = (last) }
#define ONLY(value)		SPAN(value, value)
#define ANY(type)		SPAN(type##_MIN, type##_MAX)

#define OBJECT(index, subindex, name, type, unit, access, default_value, ...)	\
	static const struct cia402_range name##_ranges[] = { __VA_ARGS__ };	\
	static_assert(ARRAY_SIZE(name##_ranges) <= CIA402_MAX_RANGES);		\
	static_assert(sizeof(#name) <= CIA402_NAME_SIZE && sizeof(unit) <= CIA402_UNIT_SIZE);
#include "objects.h"
#undef OBJECT

const struct cia402_object cia402_objects[] = {
#define OBJECT(_index, _subindex, _name, _type, _unit, _access, _default, ...) {	\
		.name = #_name,								\
		.unit = _unit,								\
		.ranges = _name##_ranges,						\
		.default_value = _default,						\
		.offset = offsetof(struct cia402_od, _name),				\
		.index = _index,							\
		.subindex = _subindex,							\
		.type = CIA402_TYPE_##_type,						\
		.flags = _access,							\
		.range_count = ARRAY_SIZE(_name##_ranges),				\
	},
#include "objects.h"
#undef OBJECT
};

const unsigned int cia402_object_count = ARRAY_SIZE(cia402_objects);

/* Returns the object, or NULL with the reason in @abort_code. */
const struct cia402_object *cia402_object_find(u16 index, u8 subindex, u32 *abort_code)
{
	unsigned int low = 0, high = cia402_object_count;

	/* Not bsearch(): a miss has to tell whether the index exists. */
	*abort_code = CIA402_ABORT_NO_OBJECT;
	while (low < high) {
		unsigned int middle = (low + high) / 2;
		const struct cia402_object *object = &cia402_objects[middle];
		int order = index - object->index;

		if (!order) {
			*abort_code = CIA402_ABORT_NO_SUBINDEX;
			order = subindex - object->subindex;
		}
		if (!order) {
			*abort_code = 0;
			return object;
		}
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}
	return NULL;
}

/* Returns 0 if @value is one of the object's valid values, else an abort code. */
u32 cia402_object_check(const struct cia402_object *object, s64 value)
{
	unsigned int i;

	for (i = 0; i < object->range_count; i++) {
		if (value < object->ranges[i].min)
			return i ? CIA402_ABORT_INVALID_VALUE : CIA402_ABORT_TOO_LOW;
		if (value <= object->ranges[i].max)
			return 0;
	}
	return CIA402_ABORT_TOO_HIGH;
}

s64 cia402_od_get(const struct cia402_od *od, const struct cia402_object *object)
{
	const void *field = (const void *)od + object->offset;

	switch (object->type) {
	case CIA402_TYPE_S8:
		return *(const s8 *)field;
	case CIA402_TYPE_S16:
		return *(const s16 *)field;
	case CIA402_TYPE_S32:
		return *(const s32 *)field;
	case CIA402_TYPE_U8:
		return *(const u8 *)field;
	case CIA402_TYPE_U16:
		return *(const u16 *)field;
	default:
		return *(const u32 *)field;
	}
}

void cia402_od_set(struct cia402_od *od, const struct cia402_object *object, s64 value)
{
	void *field = (void *)od + object->offset;

	switch (object->type) {
	case CIA402_TYPE_S8:
	case CIA402_TYPE_U8:
		*(u8 *)field = value;
		break;
	case CIA402_TYPE_S16:
	case CIA402_TYPE_U16:
		*(u16 *)field = value;
		break;
	default:
		*(u32 *)field = value;
	}
}

void cia402_od_init(struct cia402_od *od)
{
	unsigned int i;

	for (i = 0; i < cia402_object_count; i++)
		cia402_od_set(od, &cia402_objects[i], cia402_objects[i].default_value);
}
